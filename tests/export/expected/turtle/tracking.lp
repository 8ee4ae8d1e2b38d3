% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :GreenSeaTurtle SubClassOf :Herbivore or :Carnivore
%   1  :Herbivore SubClassOf :Mammal
%   2  :Carnivore SubClassOf :Mammal
%   -1  the query

% The inverted rules.
instance_0(X) :- relevant_herbivore(X), implied_herbivore(X), relevant_carnivore(X), implied_carnivore(X), green_sea_turtle(X).
relevant_rule(0) :- instance_0(X).
relevant_green_sea_turtle(X) :- instance_0(X).
instance_1(X) :- relevant_mammal(X), untracked_mammal(X), herbivore(X).
relevant_rule(1) :- instance_1(X).
relevant_herbivore(X) :- instance_1(X).
instance_2(X) :- relevant_mammal(X), untracked_mammal(X), carnivore(X).
relevant_rule(2) :- instance_2(X).
relevant_carnivore(X) :- instance_2(X).
instance_of_query(V1) :- candidate_2(V1), mammal(V1).
relevant_rule(-1) :- instance_of_query(V1).
relevant_mammal(V1) :- instance_of_query(V1).
relevant_equality(X) :- relevant_mammal(X), stand_in(X).
relevant_equality(X) :- relevant_green_sea_turtle(X), stand_in(X).
relevant_equality(X) :- relevant_herbivore(X), stand_in(X).
relevant_equality(X) :- relevant_carnivore(X), stand_in(X).

% The c-chase, its facts that are only implied, and the candidates.
candidate_2("<http://example.org/turtle>").
implied_mammal("<http://example.org/turtle>").
untracked_mammal("<http://example.org/turtle>").
implied_herbivore("<http://example.org/turtle>").
untracked_herbivore("<http://example.org/turtle>").
implied_carnivore("<http://example.org/turtle>").
untracked_carnivore("<http://example.org/turtle>").
mammal("<http://example.org/turtle>").
green_sea_turtle("<http://example.org/turtle>").
herbivore("<http://example.org/turtle>").
carnivore("<http://example.org/turtle>").
#show relevant_carnivore/1.
#show relevant_equality/1.
#show relevant_green_sea_turtle/1.
#show relevant_herbivore/1.
#show relevant_mammal/1.
#show relevant_rule/1.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   green_sea_turtle/1  <http://example.org/GreenSeaTurtle>
%   herbivore/1  <http://example.org/Herbivore>
%   carnivore/1  <http://example.org/Carnivore>
%   mammal/1  <http://example.org/Mammal>

% A predicate may have no facts.
#defined relevant_herbivore/1.
#defined implied_herbivore/1.
#defined relevant_carnivore/1.
#defined implied_carnivore/1.
#defined green_sea_turtle/1.
#defined instance_0/1.
#defined relevant_green_sea_turtle/1.
#defined relevant_mammal/1.
#defined untracked_mammal/1.
#defined herbivore/1.
#defined instance_1/1.
#defined carnivore/1.
#defined instance_2/1.
#defined candidate_2/1.
#defined mammal/1.
#defined instance_of_query/1.
#defined stand_in/1.
#defined relevant_equality/1.
