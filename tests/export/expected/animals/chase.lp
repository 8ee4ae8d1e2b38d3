% The upper bound U2: the c-chase. clash/1 is ⊥s, and has no special meaning.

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
needs(0,X) :- eats_some_herbivore(X).
eats(X,Y) :- witness(0,X,Y).
herbivore(Y) :- witness(0,X,Y).
spared(0,"<http://example.org/python>").
spared(0,"<http://example.org/wolf>").
% :Mammal SubClassOf :eats some owl:Thing
needs(1,X) :- eats_some_thing(X).
eats(X,Y) :- witness(1,X,Y).
spared(1,"<http://example.org/wolf>").
spared(1,"<http://example.org/sheep>").
spared(1,"<http://example.org/a_hare>").
% :Folivore SubClassOf :eats some :Leaf
needs(2,X) :- eats_some_leaf(X).
eats(X,Y) :- witness(2,X,Y).
leaf(Y) :- witness(2,X,Y).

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
