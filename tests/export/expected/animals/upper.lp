% The upper bound U1: the datalog strengthening. clash/1 is ⊥s, and has no special meaning.

% Rules, with every disjunct derived.
% :Carnivore SubClassOf :Mammal
mammal(X) :- carnivore(X).
% :Herbivore SubClassOf :Mammal
mammal(X) :- herbivore(X).
% :Herbivore SubClassOf :eats only :Plant
plant(Y) :- herbivore(X), eats(X,Y).
% :Mammal SubClassOf :Herbivore or :MeatEater
herbivore(X) :- mammal(X).
meat_eater(X) :- mammal(X).
% :MeatEater SubClassOf :eats some :Herbivore
eats_some_herbivore(X) :- meat_eater(X).
% :Mammal SubClassOf :eats some owl:Thing
eats_some_thing(X) :- mammal(X).
% :Folivore SubClassOf :eats some :Leaf
eats_some_leaf(X) :- folivore(X).
% :Leaf SubClassOf :Plant
plant(X) :- leaf(X).
% :Folivore DisjointWith :MeatEater
clash(X) :- folivore(X), meat_eater(X).

% Existentials.
% :MeatEater SubClassOf :eats some :Herbivore
eats(X,skolem(0)) :- eats_some_herbivore(X).
herbivore(skolem(0)) :- eats_some_herbivore(X).
% :Mammal SubClassOf :eats some owl:Thing
eats(X,skolem(1)) :- eats_some_thing(X).
% :Folivore SubClassOf :eats some :Leaf
eats(X,skolem(2)) :- eats_some_leaf(X).
leaf(skolem(2)) :- eats_some_leaf(X).

% The query. Only terms of the input are answers.
answer(V1) :- eats(V1,V2), plant(V2), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..3)).

% Facts.
mammal("<http://example.org/tiger>").
mammal("<http://example.org/lion>").
mammal("<http://example.org/wolf>").
mammal("<http://example.org/howler>").
mammal("<http://example.org/a_hare>").
herbivore("<http://example.org/rabbit>").
herbivore("<http://example.org/sheep>").
folivore("<http://example.org/howler>").
folivore("<http://example.org/a_hare>").
meat_eater("<http://example.org/python>").
meat_eater("<http://example.org/wolf>").
eats("<http://example.org/python>","<http://example.org/rabbit>").
eats("<http://example.org/wolf>","<http://example.org/sheep>").
eats("<http://example.org/sheep>","<http://example.org/grass>").
eats("<http://example.org/a_hare>","<http://example.org/willow>").

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   carnivore/1  <http://example.org/Carnivore>
%   mammal/1  <http://example.org/Mammal>
%   herbivore/1  <http://example.org/Herbivore>
%   eats/2  <http://example.org/eats>
%   plant/1  <http://example.org/Plant>
%   meat_eater/1  <http://example.org/MeatEater>
%   folivore/1  <http://example.org/Folivore>
%   leaf/1  <http://example.org/Leaf>

% A predicate may have no facts.
#defined carnivore/1.
#defined mammal/1.
#defined herbivore/1.
#defined eats/2.
#defined plant/1.
#defined meat_eater/1.
#defined eats_some_herbivore/1.
#defined eats_some_thing/1.
#defined folivore/1.
#defined eats_some_leaf/1.
#defined leaf/1.
#defined clash/1.
