% The upper bound U2: the c-chase. clash/1 is ⊥s, and has no special meaning.

% Rules, with every disjunct derived.
% :Foreman SubClassOf :Manag
manag(X) :- foreman(X).
% :Superv SubClassOf :Manag
manag(X) :- superv(X).
% :Superv SubClassOf :boss only :Workman
workman(Y) :- superv(X), boss(X,Y).
% :Manag SubClassOf :Superv or (:boss some :Manag)
superv(X) :- manag(X).
boss_some_manag(X) :- manag(X).
% :Manag SubClassOf :boss some owl:Thing
boss_some_thing(X) :- manag(X).
% :TeamLead DisjointWith :boss some :Manag
clash(X) :- team_lead(X), boss(X,Y), manag(Y).

% Existentials.
% :Manag SubClassOf :Superv or (:boss some :Manag)
needs(0,X) :- boss_some_manag(X).
boss(X,Y) :- witness(0,X,Y).
manag(Y) :- witness(0,X,Y).
spared(0,"<http://example.org/Jane>").
% :Manag SubClassOf :boss some owl:Thing
needs(1,X) :- boss_some_thing(X).
boss(X,Y) :- witness(1,X,Y).
spared(1,"<http://example.org/Dan>").

% The steps of the c-chase (Zhou et al. 2015, Definition 5.8).
% The chase is restricted: it leaves alone an element whose existential is satisfied when its turn comes.
% That depends on the order of the steps, so those elements are given as facts.

#defined needs/2.    % needs(Existential,Element): the existential's body holds
#defined borrowed/3. % borrowed(Existential,Element,Witness): a successor that was there already
#defined spared/2.   % spared(Existential,Element): the lower bound has a successor

witness(Existential,Element,Witness) :- needs(Existential,Element), borrowed(Existential,Element,Witness).

% Everybody else gets the existential's one Skolem constant.
witness(Existential,Element,skolem(Existential)) :-
    needs(Existential,Element), not borrowed(Existential,Element,_), not spared(Existential,Element).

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
#defined boss/2.
#defined workman/1.
#defined boss_some_manag/1.
#defined boss_some_thing/1.
#defined team_lead/1.
#defined clash/1.
