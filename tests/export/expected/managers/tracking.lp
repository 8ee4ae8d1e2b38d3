% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :Foreman SubClassOf :Manag
%   1  :Superv SubClassOf :Manag
%   2  :Superv SubClassOf :boss only :Workman
%   3  :Manag SubClassOf :Superv or (:boss some :Manag)
%   4  :Manag SubClassOf :Superv or (:boss some :Manag)
%   5  :Manag SubClassOf :boss some owl:Thing
%   6  :Manag SubClassOf :boss some owl:Thing
%   7  :TeamLead DisjointWith :boss some :Manag
%   -1  the query

% The inverted rules.
instance_0(X) :- relevant_manag(X), untracked_manag(X), foreman(X).
relevant_rule(0) :- instance_0(X).
relevant_foreman(X) :- instance_0(X).
instance_1(X) :- relevant_manag(X), untracked_manag(X), superv(X).
relevant_rule(1) :- instance_1(X).
relevant_superv(X) :- instance_1(X).
instance_2(X,Y) :- relevant_workman(Y), untracked_workman(Y), superv(X), boss(X,Y).
relevant_rule(2) :- instance_2(X,Y).
relevant_superv(X) :- instance_2(X,Y).
relevant_boss(X,Y) :- instance_2(X,Y).
instance_3(X,Y) :- relevant_boss(X,Y), witness_boss_some_manag(X,Y).
instance_3(X,Y) :- relevant_manag(Y), witness_boss_some_manag(X,Y).
relevant_rule(3) :- instance_3(X,Y).
relevant_boss_some_manag(X) :- instance_3(X,Y).
instance_4(X) :- relevant_superv(X), implied_superv(X), relevant_boss_some_manag(X), implied_boss_some_manag(X), manag(X).
relevant_rule(4) :- instance_4(X).
relevant_manag(X) :- instance_4(X).
instance_5(X,Y) :- relevant_boss(X,Y), witness_boss_some_thing(X,Y).
relevant_rule(5) :- instance_5(X,Y).
relevant_boss_some_thing(X) :- instance_5(X,Y).
instance_6(X) :- relevant_boss_some_thing(X), untracked_boss_some_thing(X), manag(X).
relevant_rule(6) :- instance_6(X).
relevant_manag(X) :- instance_6(X).
instance_7(X,Y) :- relevant_clash(X), team_lead(X), boss(X,Y), manag(Y).
relevant_rule(7) :- instance_7(X,Y).
relevant_team_lead(X) :- instance_7(X,Y).
relevant_boss(X,Y) :- instance_7(X,Y).
relevant_manag(Y) :- instance_7(X,Y).
instance_of_query(V1,V2) :- candidate_2(V1), boss(V1,V2), workman(V2).
relevant_rule(-1) :- instance_of_query(V1,V2).
relevant_boss(V1,V2) :- instance_of_query(V1,V2).
relevant_workman(V2) :- instance_of_query(V1,V2).
relevant_equality(X) :- relevant_boss(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_boss(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_workman(X), stand_in(X).
relevant_equality(X) :- relevant_foreman(X), stand_in(X).
relevant_equality(X) :- relevant_manag(X), stand_in(X).
relevant_equality(X) :- relevant_superv(X), stand_in(X).
relevant_equality(X) :- relevant_boss_some_manag(X), stand_in(X).
relevant_equality(X) :- relevant_boss_some_thing(X), stand_in(X).
relevant_equality(X) :- relevant_team_lead(X), stand_in(X).

% The c-chase, its facts that are only implied, and the candidates.
stand_in(skolem(0)).
stand_in(skolem(1)).
candidate_2("<http://example.org/Sue>").
candidate_2("<http://example.org/Jo>").
implied_workman(skolem(0)).
implied_workman(skolem(1)).
untracked_workman(skolem(0)).
untracked_workman(skolem(1)).
implied_manag(skolem(0)).
untracked_manag(skolem(0)).
implied_superv("<http://example.org/Sue>").
implied_superv("<http://example.org/Jo>").
implied_superv(skolem(0)).
untracked_superv("<http://example.org/Sue>").
untracked_superv("<http://example.org/Jo>").
untracked_superv(skolem(0)).
implied_boss_some_manag("<http://example.org/Sue>").
implied_boss_some_manag("<http://example.org/Dan>").
implied_boss_some_manag("<http://example.org/Rob>").
implied_boss_some_manag("<http://example.org/Jo>").
implied_boss_some_manag(skolem(0)).
untracked_boss_some_manag("<http://example.org/Sue>").
untracked_boss_some_manag("<http://example.org/Dan>").
untracked_boss_some_manag("<http://example.org/Rob>").
untracked_boss_some_manag("<http://example.org/Jo>").
untracked_boss_some_manag(skolem(0)).
implied_boss_some_thing(skolem(0)).
untracked_boss_some_thing(skolem(0)).
boss("<http://example.org/Sue>",skolem(0)).
boss("<http://example.org/Sue>",skolem(1)).
boss("<http://example.org/Dan>","<http://example.org/Ben>").
boss("<http://example.org/Dan>",skolem(0)).
boss("<http://example.org/Rob>",skolem(0)).
boss("<http://example.org/Rob>",skolem(1)).
boss("<http://example.org/Jane>","<http://example.org/Rob>").
boss("<http://example.org/Jo>",skolem(0)).
boss("<http://example.org/Jo>",skolem(1)).
boss(skolem(0),skolem(0)).
boss(skolem(0),skolem(1)).
workman("<http://example.org/Ben>").
workman(skolem(0)).
workman(skolem(1)).
manag("<http://example.org/Sue>").
manag("<http://example.org/Dan>").
manag("<http://example.org/Rob>").
manag("<http://example.org/Jo>").
manag(skolem(0)).
superv("<http://example.org/Sue>").
superv("<http://example.org/Dan>").
superv("<http://example.org/Rob>").
superv("<http://example.org/Jo>").
superv(skolem(0)).
team_lead("<http://example.org/Jo>").
witness_boss_some_manag("<http://example.org/Sue>",skolem(0)).
witness_boss_some_manag("<http://example.org/Dan>",skolem(0)).
witness_boss_some_manag("<http://example.org/Rob>",skolem(0)).
witness_boss_some_manag("<http://example.org/Jo>",skolem(0)).
witness_boss_some_manag(skolem(0),skolem(0)).
witness_boss_some_thing("<http://example.org/Sue>",skolem(1)).
witness_boss_some_thing("<http://example.org/Rob>",skolem(1)).
witness_boss_some_thing("<http://example.org/Jo>",skolem(1)).
witness_boss_some_thing(skolem(0),skolem(1)).
clash("<http://example.org/Jo>").
#show relevant_boss/2.
#show relevant_boss_some_manag/1.
#show relevant_boss_some_thing/1.
#show relevant_equality/1.
#show relevant_foreman/1.
#show relevant_manag/1.
#show relevant_rule/1.
#show relevant_superv/1.
#show relevant_team_lead/1.
#show relevant_workman/1.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   foreman/1  <http://example.org/Foreman>
%   superv/1  <http://example.org/Superv>
%   boss/2  <http://example.org/boss>
%   manag/1  <http://example.org/Manag>
%   team_lead/1  <http://example.org/TeamLead>
%   workman/1  <http://example.org/Workman>

% A predicate may have no facts.
#defined relevant_manag/1.
#defined untracked_manag/1.
#defined foreman/1.
#defined instance_0/1.
#defined relevant_foreman/1.
#defined superv/1.
#defined instance_1/1.
#defined relevant_superv/1.
#defined relevant_workman/1.
#defined untracked_workman/1.
#defined boss/2.
#defined instance_2/2.
#defined relevant_boss/2.
#defined witness_boss_some_manag/2.
#defined instance_3/2.
#defined relevant_boss_some_manag/1.
#defined implied_superv/1.
#defined implied_boss_some_manag/1.
#defined manag/1.
#defined instance_4/1.
#defined witness_boss_some_thing/2.
#defined instance_5/2.
#defined relevant_boss_some_thing/1.
#defined untracked_boss_some_thing/1.
#defined instance_6/1.
#defined relevant_clash/1.
#defined team_lead/1.
#defined instance_7/2.
#defined relevant_team_lead/1.
#defined candidate_2/1.
#defined workman/1.
#defined instance_of_query/2.
#defined stand_in/1.
#defined relevant_equality/1.
