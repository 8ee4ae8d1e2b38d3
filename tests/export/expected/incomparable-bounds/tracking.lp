% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :B SubClassOf :D or :C
%   1  :A SubClassOf :S some owl:Thing
%   2  :A SubClassOf :S some owl:Thing
%   3  Rule: :R(?x, ?y), :C(?y) -> :S(?x, ?y)
%   -1  the query

% The inverted rules.
instance_0(X) :- relevant_d(X), implied_d(X), relevant_c(X), implied_c(X), b(X).
relevant_rule(0) :- instance_0(X).
relevant_b(X) :- instance_0(X).
instance_1(X,Y) :- relevant_s(X,Y), witness_s_some_thing(X,Y).
relevant_rule(1) :- instance_1(X,Y).
relevant_s_some_thing(X) :- instance_1(X,Y).
instance_2(X) :- relevant_s_some_thing(X), untracked_s_some_thing(X), a(X).
relevant_rule(2) :- instance_2(X).
relevant_a(X) :- instance_2(X).
instance_3(V0,V1) :- relevant_s(V0,V1), untracked_s(V0,V1), r(V0,V1), c(V1), named(V0), named(V1).
relevant_rule(3) :- instance_3(V0,V1).
relevant_r(V0,V1) :- instance_3(V0,V1).
relevant_c(V1) :- instance_3(V0,V1).
relevant_named(V0) :- instance_3(V0,V1).
relevant_named(V1) :- instance_3(V0,V1).
instance_of_query(V1,V2) :- candidate_2(V1), s(V1,V2), c(V2), d(V2).
relevant_rule(-1) :- instance_of_query(V1,V2).
relevant_s(V1,V2) :- instance_of_query(V1,V2).
relevant_c(V2) :- instance_of_query(V1,V2).
relevant_d(V2) :- instance_of_query(V1,V2).
relevant_equality(X) :- relevant_s(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_s(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_c(X), stand_in(X).
relevant_equality(X) :- relevant_d(X), stand_in(X).
relevant_equality(X) :- relevant_b(X), stand_in(X).
relevant_equality(X) :- relevant_s_some_thing(X), stand_in(X).
relevant_equality(X) :- relevant_a(X), stand_in(X).
relevant_equality(X) :- relevant_r(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_r(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_named(X), stand_in(X).

% The c-chase, its facts that are only implied, and the candidates.
stand_in("<http://example.org/b1>").
stand_in("<http://example.org/b2>").
stand_in(skolem(0)).
implied_s("<http://example.org/a1>","<http://example.org/b1>").
implied_s("<http://example.org/a2>","<http://example.org/b2>").
untracked_s("<http://example.org/a1>","<http://example.org/b1>").
untracked_s("<http://example.org/a2>","<http://example.org/b2>").
implied_c("<http://example.org/b1>").
implied_c("<http://example.org/b2>").
untracked_c("<http://example.org/b1>").
untracked_c("<http://example.org/b2>").
implied_d("<http://example.org/b1>").
implied_d("<http://example.org/b2>").
untracked_d("<http://example.org/b1>").
untracked_d("<http://example.org/b2>").
s("<http://example.org/a1>","<http://example.org/b1>").
s("<http://example.org/a2>","<http://example.org/b2>").
c("<http://example.org/b1>").
c("<http://example.org/b2>").
d("<http://example.org/b1>").
d("<http://example.org/b2>").
b("<http://example.org/b1>").
b("<http://example.org/b2>").
a("<http://example.org/a1>").
a("<http://example.org/a2>").
r("<http://example.org/a1>","<http://example.org/b1>").
r("<http://example.org/a2>","<http://example.org/b2>").
named("<http://example.org/a1>").
named("<http://example.org/b1>").
named("<http://example.org/a2>").
named("<http://example.org/b2>").
witness_s_some_thing("<http://example.org/a1>","<http://example.org/b1>").
witness_s_some_thing("<http://example.org/a2>","<http://example.org/b2>").
#show relevant_a/1.
#show relevant_b/1.
#show relevant_c/1.
#show relevant_d/1.
#show relevant_equality/1.
#show relevant_named/1.
#show relevant_r/2.
#show relevant_rule/1.
#show relevant_s/2.
#show relevant_s_some_thing/1.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   b/1  <http://example.org/B>
%   a/1  <http://example.org/A>
%   r/2  <http://example.org/R>
%   c/1  <http://example.org/C>
%   s/2  <http://example.org/S>
%   d/1  <http://example.org/D>

% A predicate may have no facts.
#defined relevant_d/1.
#defined implied_d/1.
#defined relevant_c/1.
#defined implied_c/1.
#defined b/1.
#defined instance_0/1.
#defined relevant_b/1.
#defined relevant_s/2.
#defined witness_s_some_thing/2.
#defined instance_1/2.
#defined relevant_s_some_thing/1.
#defined untracked_s_some_thing/1.
#defined a/1.
#defined instance_2/1.
#defined relevant_a/1.
#defined untracked_s/2.
#defined r/2.
#defined c/1.
#defined named/1.
#defined instance_3/2.
#defined relevant_r/2.
#defined relevant_named/1.
#defined candidate_2/1.
#defined s/2.
#defined d/1.
#defined instance_of_query/2.
#defined stand_in/1.
#defined relevant_equality/1.
