% The lower bound L1: the shifted program. All that it derives is entailed.

% Rules.
% :GreenSeaTurtle SubClassOf :Herbivore or :Carnivore
herbivore(X) :- green_sea_turtle(X), not_carnivore(X).
carnivore(X) :- green_sea_turtle(X), not_herbivore(X).
% :Herbivore SubClassOf :Mammal
mammal(X) :- herbivore(X).
not_herbivore(X) :- not_mammal(X).
% :Carnivore SubClassOf :Mammal
mammal(X) :- carnivore(X).
not_carnivore(X) :- not_mammal(X).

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
#defined not_carnivore/1.
#defined herbivore/1.
#defined not_herbivore/1.
#defined carnivore/1.
#defined mammal/1.
#defined not_mammal/1.
