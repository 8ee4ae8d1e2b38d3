% The upper bound U2: the c-chase. clash/1 is ⊥s, and has no special meaning.

% Rules, with every disjunct derived.
% :GreenSeaTurtle SubClassOf :Herbivore or :Carnivore
herbivore(X) :- green_sea_turtle(X).
carnivore(X) :- green_sea_turtle(X).
% :Herbivore SubClassOf :Mammal
mammal(X) :- herbivore(X).
% :Carnivore SubClassOf :Mammal
mammal(X) :- carnivore(X).

% Existentials.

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
answer(V1) :- mammal(V1), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..0)).

% Facts.
green_sea_turtle("<http://example.org/turtle>").

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   green_sea_turtle/1  <http://example.org/GreenSeaTurtle>
%   herbivore/1  <http://example.org/Herbivore>
%   carnivore/1  <http://example.org/Carnivore>
%   mammal/1  <http://example.org/Mammal>

% A predicate may have no facts.
#defined green_sea_turtle/1.
#defined herbivore/1.
#defined carnivore/1.
#defined mammal/1.
