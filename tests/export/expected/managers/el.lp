% The lower bound L2: the shifted program, and the ELHO existentials with one constant each.

% Rules.
% :Foreman SubClassOf :Manag
manag(X) :- foreman(X).
% :Superv SubClassOf :Manag
manag(X) :- superv(X).
not_superv(X) :- not_manag(X).
% :Superv SubClassOf :boss only :Workman
workman(Y) :- superv(X), boss(X,Y), not skolem_constant(X), not skolem_constant(Y).
not_superv(X) :- boss(X,Y), not_workman(Y).
% :Manag SubClassOf :Superv or (:boss some :Manag)
superv(X) :- manag(X), not_boss_some_manag(X).
boss_some_manag(X) :- manag(X), not_superv(X).
not_manag(X) :- not_superv(X), not_boss_some_manag(X).
% :Manag SubClassOf :boss some owl:Thing
boss_some_thing(X) :- manag(X).
not_manag(X) :- not_boss_some_thing(X).
% :TeamLead DisjointWith :boss some :Manag
clash(X) :- team_lead(X), boss(X,Y), manag(Y).
not_manag(Y) :- team_lead(X), boss(X,Y), not skolem_constant(X), not skolem_constant(Y).
% :Manag SubClassOf :Superv or (:boss some :Manag)
boss_some_manag(X) :- boss(X,Y), manag(Y).
not_manag(Y) :- boss(X,Y), not_boss_some_manag(X), not skolem_constant(X), not skolem_constant(Y).

% The Skolem constants.
skolem_constant(skolem(0)).
skolem_constant(skolem(1)).

% Existentials.
boss(X,skolem(0)) :- boss_some_manag(X).
manag(skolem(0)) :- boss_some_manag(X).
% :Manag SubClassOf :boss some owl:Thing
boss(X,skolem(1)) :- boss_some_thing(X).

% The query. Only terms of the input are answers.
answer(V1) :- boss(V1,V2), workman(V2), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..2)).

% Facts.
manag("<http://example.org/Sue>").
manag("<http://example.org/Jo>").
superv("<http://example.org/Dan>").
superv("<http://example.org/Rob>").
team_lead("<http://example.org/Jo>").
boss("<http://example.org/Dan>","<http://example.org/Ben>").
boss("<http://example.org/Jane>","<http://example.org/Rob>").

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   foreman/1  <http://example.org/Foreman>
%   manag/1  <http://example.org/Manag>
%   superv/1  <http://example.org/Superv>
%   boss/2  <http://example.org/boss>
%   workman/1  <http://example.org/Workman>
%   team_lead/1  <http://example.org/TeamLead>

% A predicate may have no facts.
#defined foreman/1.
#defined manag/1.
#defined superv/1.
#defined not_manag/1.
#defined not_superv/1.
#defined boss/2.
#defined skolem_constant/1.
#defined workman/1.
#defined not_workman/1.
#defined not_boss_some_manag/1.
#defined boss_some_manag/1.
#defined boss_some_thing/1.
#defined not_boss_some_thing/1.
#defined team_lead/1.
#defined clash/1.
