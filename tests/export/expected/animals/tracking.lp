% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :Carnivore SubClassOf :Mammal
%   1  :Herbivore SubClassOf :Mammal
%   2  :Herbivore SubClassOf :eats only :Plant
%   3  :Mammal SubClassOf :Herbivore or :MeatEater
%   4  :MeatEater SubClassOf :eats some :Herbivore
%   5  :MeatEater SubClassOf :eats some :Herbivore
%   6  :Mammal SubClassOf :eats some owl:Thing
%   7  :Mammal SubClassOf :eats some owl:Thing
%   8  :Folivore SubClassOf :eats some :Leaf
%   9  :Folivore SubClassOf :eats some :Leaf
%   10  :Leaf SubClassOf :Plant
%   11  :Folivore DisjointWith :MeatEater
%   -1  the query

% The inverted rules.
instance_0(X) :- relevant_mammal(X), untracked_mammal(X), carnivore(X).
relevant_rule(0) :- instance_0(X).
relevant_carnivore(X) :- instance_0(X).
instance_1(X) :- relevant_mammal(X), untracked_mammal(X), herbivore(X).
relevant_rule(1) :- instance_1(X).
relevant_herbivore(X) :- instance_1(X).
instance_2(X,Y) :- relevant_plant(Y), untracked_plant(Y), herbivore(X), eats(X,Y).
relevant_rule(2) :- instance_2(X,Y).
relevant_herbivore(X) :- instance_2(X,Y).
relevant_eats(X,Y) :- instance_2(X,Y).
instance_3(X) :- relevant_herbivore(X), implied_herbivore(X), relevant_meat_eater(X), implied_meat_eater(X), mammal(X).
relevant_rule(3) :- instance_3(X).
relevant_mammal(X) :- instance_3(X).
instance_4(X,Y) :- relevant_eats(X,Y), witness_eats_some_herbivore(X,Y).
instance_4(X,Y) :- relevant_herbivore(Y), witness_eats_some_herbivore(X,Y).
relevant_rule(4) :- instance_4(X,Y).
relevant_eats_some_herbivore(X) :- instance_4(X,Y).
instance_5(X) :- relevant_eats_some_herbivore(X), untracked_eats_some_herbivore(X), meat_eater(X).
relevant_rule(5) :- instance_5(X).
relevant_meat_eater(X) :- instance_5(X).
instance_6(X,Y) :- relevant_eats(X,Y), witness_eats_some_thing(X,Y).
relevant_rule(6) :- instance_6(X,Y).
relevant_eats_some_thing(X) :- instance_6(X,Y).
instance_7(X) :- relevant_eats_some_thing(X), untracked_eats_some_thing(X), mammal(X).
relevant_rule(7) :- instance_7(X).
relevant_mammal(X) :- instance_7(X).
instance_8(X,Y) :- relevant_eats(X,Y), witness_eats_some_leaf(X,Y).
instance_8(X,Y) :- relevant_leaf(Y), witness_eats_some_leaf(X,Y).
relevant_rule(8) :- instance_8(X,Y).
relevant_eats_some_leaf(X) :- instance_8(X,Y).
instance_9(X) :- relevant_eats_some_leaf(X), untracked_eats_some_leaf(X), folivore(X).
relevant_rule(9) :- instance_9(X).
relevant_folivore(X) :- instance_9(X).
instance_10(X) :- relevant_plant(X), untracked_plant(X), leaf(X).
relevant_rule(10) :- instance_10(X).
relevant_leaf(X) :- instance_10(X).
instance_11(X) :- relevant_clash(X), folivore(X), meat_eater(X).
relevant_rule(11) :- instance_11(X).
relevant_folivore(X) :- instance_11(X).
relevant_meat_eater(X) :- instance_11(X).
instance_of_query(V1,V2) :- candidate_2(V1), eats(V1,V2), plant(V2).
relevant_rule(-1) :- instance_of_query(V1,V2).
relevant_eats(V1,V2) :- instance_of_query(V1,V2).
relevant_plant(V2) :- instance_of_query(V1,V2).
relevant_equality(X) :- relevant_eats(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_eats(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_plant(X), stand_in(X).
relevant_equality(X) :- relevant_carnivore(X), stand_in(X).
relevant_equality(X) :- relevant_mammal(X), stand_in(X).
relevant_equality(X) :- relevant_herbivore(X), stand_in(X).
relevant_equality(X) :- relevant_meat_eater(X), stand_in(X).
relevant_equality(X) :- relevant_eats_some_herbivore(X), stand_in(X).
relevant_equality(X) :- relevant_eats_some_thing(X), stand_in(X).
relevant_equality(X) :- relevant_eats_some_leaf(X), stand_in(X).
relevant_equality(X) :- relevant_leaf(X), stand_in(X).
relevant_equality(X) :- relevant_folivore(X), stand_in(X).

% The c-chase, its facts that are only implied, and the candidates.
stand_in(skolem(0)).
stand_in(skolem(1)).
stand_in(skolem(2)).
candidate_2("<http://example.org/tiger>").
candidate_2("<http://example.org/lion>").
implied_plant("<http://example.org/sheep>").
implied_plant(skolem(0)).
implied_plant(skolem(1)).
implied_plant(skolem(2)).
untracked_plant("<http://example.org/sheep>").
untracked_plant(skolem(0)).
untracked_plant(skolem(1)).
untracked_plant(skolem(2)).
implied_mammal(skolem(0)).
untracked_mammal(skolem(0)).
implied_herbivore("<http://example.org/tiger>").
implied_herbivore("<http://example.org/lion>").
implied_herbivore("<http://example.org/wolf>").
implied_herbivore(skolem(0)).
untracked_herbivore("<http://example.org/tiger>").
untracked_herbivore("<http://example.org/lion>").
untracked_herbivore("<http://example.org/wolf>").
untracked_herbivore(skolem(0)).
implied_meat_eater("<http://example.org/tiger>").
implied_meat_eater("<http://example.org/lion>").
implied_meat_eater("<http://example.org/rabbit>").
implied_meat_eater("<http://example.org/sheep>").
implied_meat_eater("<http://example.org/howler>").
implied_meat_eater("<http://example.org/a_hare>").
implied_meat_eater(skolem(0)).
untracked_meat_eater("<http://example.org/tiger>").
untracked_meat_eater("<http://example.org/lion>").
untracked_meat_eater("<http://example.org/rabbit>").
untracked_meat_eater("<http://example.org/sheep>").
untracked_meat_eater("<http://example.org/howler>").
untracked_meat_eater("<http://example.org/a_hare>").
untracked_meat_eater(skolem(0)).
implied_eats_some_herbivore("<http://example.org/tiger>").
implied_eats_some_herbivore("<http://example.org/lion>").
implied_eats_some_herbivore("<http://example.org/rabbit>").
implied_eats_some_herbivore("<http://example.org/sheep>").
implied_eats_some_herbivore("<http://example.org/howler>").
implied_eats_some_herbivore("<http://example.org/a_hare>").
implied_eats_some_herbivore(skolem(0)).
untracked_eats_some_herbivore("<http://example.org/tiger>").
untracked_eats_some_herbivore("<http://example.org/lion>").
untracked_eats_some_herbivore("<http://example.org/rabbit>").
untracked_eats_some_herbivore("<http://example.org/sheep>").
untracked_eats_some_herbivore("<http://example.org/howler>").
untracked_eats_some_herbivore("<http://example.org/a_hare>").
untracked_eats_some_herbivore(skolem(0)).
implied_eats_some_thing(skolem(0)).
untracked_eats_some_thing(skolem(0)).
eats("<http://example.org/tiger>",skolem(0)).
eats("<http://example.org/tiger>",skolem(1)).
eats("<http://example.org/lion>",skolem(0)).
eats("<http://example.org/lion>",skolem(1)).
eats("<http://example.org/python>","<http://example.org/rabbit>").
eats("<http://example.org/rabbit>",skolem(0)).
eats("<http://example.org/rabbit>",skolem(1)).
eats("<http://example.org/wolf>","<http://example.org/sheep>").
eats("<http://example.org/sheep>","<http://example.org/grass>").
eats("<http://example.org/sheep>",skolem(0)).
eats("<http://example.org/howler>",skolem(0)).
eats("<http://example.org/howler>",skolem(1)).
eats("<http://example.org/howler>",skolem(2)).
eats("<http://example.org/a_hare>","<http://example.org/willow>").
eats("<http://example.org/a_hare>",skolem(0)).
eats("<http://example.org/a_hare>",skolem(2)).
eats(skolem(0),skolem(0)).
eats(skolem(0),skolem(1)).
plant("<http://example.org/sheep>").
plant("<http://example.org/grass>").
plant("<http://example.org/willow>").
plant(skolem(0)).
plant(skolem(1)).
plant(skolem(2)).
mammal("<http://example.org/tiger>").
mammal("<http://example.org/lion>").
mammal("<http://example.org/rabbit>").
mammal("<http://example.org/wolf>").
mammal("<http://example.org/sheep>").
mammal("<http://example.org/howler>").
mammal("<http://example.org/a_hare>").
mammal(skolem(0)).
herbivore("<http://example.org/tiger>").
herbivore("<http://example.org/lion>").
herbivore("<http://example.org/rabbit>").
herbivore("<http://example.org/wolf>").
herbivore("<http://example.org/sheep>").
herbivore("<http://example.org/howler>").
herbivore("<http://example.org/a_hare>").
herbivore(skolem(0)).
meat_eater("<http://example.org/tiger>").
meat_eater("<http://example.org/lion>").
meat_eater("<http://example.org/python>").
meat_eater("<http://example.org/rabbit>").
meat_eater("<http://example.org/wolf>").
meat_eater("<http://example.org/sheep>").
meat_eater("<http://example.org/howler>").
meat_eater("<http://example.org/a_hare>").
meat_eater(skolem(0)).
leaf(skolem(2)).
folivore("<http://example.org/howler>").
folivore("<http://example.org/a_hare>").
witness_eats_some_herbivore("<http://example.org/tiger>",skolem(0)).
witness_eats_some_herbivore("<http://example.org/lion>",skolem(0)).
witness_eats_some_herbivore("<http://example.org/rabbit>",skolem(0)).
witness_eats_some_herbivore("<http://example.org/sheep>",skolem(0)).
witness_eats_some_herbivore("<http://example.org/howler>",skolem(0)).
witness_eats_some_herbivore("<http://example.org/a_hare>",skolem(0)).
witness_eats_some_herbivore(skolem(0),skolem(0)).
witness_eats_some_thing("<http://example.org/tiger>",skolem(1)).
witness_eats_some_thing("<http://example.org/lion>",skolem(1)).
witness_eats_some_thing("<http://example.org/rabbit>",skolem(1)).
witness_eats_some_thing("<http://example.org/howler>",skolem(1)).
witness_eats_some_thing(skolem(0),skolem(1)).
witness_eats_some_leaf("<http://example.org/howler>",skolem(2)).
witness_eats_some_leaf("<http://example.org/a_hare>",skolem(2)).
clash("<http://example.org/howler>").
clash("<http://example.org/a_hare>").
#show relevant_carnivore/1.
#show relevant_eats/2.
#show relevant_eats_some_herbivore/1.
#show relevant_eats_some_leaf/1.
#show relevant_eats_some_thing/1.
#show relevant_equality/1.
#show relevant_folivore/1.
#show relevant_herbivore/1.
#show relevant_leaf/1.
#show relevant_mammal/1.
#show relevant_meat_eater/1.
#show relevant_plant/1.
#show relevant_rule/1.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   carnivore/1  <http://example.org/Carnivore>
%   herbivore/1  <http://example.org/Herbivore>
%   eats/2  <http://example.org/eats>
%   mammal/1  <http://example.org/Mammal>
%   meat_eater/1  <http://example.org/MeatEater>
%   folivore/1  <http://example.org/Folivore>
%   leaf/1  <http://example.org/Leaf>
%   plant/1  <http://example.org/Plant>

% A predicate may have no facts.
#defined relevant_mammal/1.
#defined untracked_mammal/1.
#defined carnivore/1.
#defined instance_0/1.
#defined relevant_carnivore/1.
#defined herbivore/1.
#defined instance_1/1.
#defined relevant_herbivore/1.
#defined relevant_plant/1.
#defined untracked_plant/1.
#defined eats/2.
#defined instance_2/2.
#defined relevant_eats/2.
#defined implied_herbivore/1.
#defined relevant_meat_eater/1.
#defined implied_meat_eater/1.
#defined mammal/1.
#defined instance_3/1.
#defined witness_eats_some_herbivore/2.
#defined instance_4/2.
#defined relevant_eats_some_herbivore/1.
#defined untracked_eats_some_herbivore/1.
#defined meat_eater/1.
#defined instance_5/1.
#defined witness_eats_some_thing/2.
#defined instance_6/2.
#defined relevant_eats_some_thing/1.
#defined untracked_eats_some_thing/1.
#defined instance_7/1.
#defined witness_eats_some_leaf/2.
#defined instance_8/2.
#defined relevant_leaf/1.
#defined relevant_eats_some_leaf/1.
#defined untracked_eats_some_leaf/1.
#defined folivore/1.
#defined instance_9/1.
#defined relevant_folivore/1.
#defined leaf/1.
#defined instance_10/1.
#defined relevant_clash/1.
#defined instance_11/1.
#defined candidate_2/1.
#defined plant/1.
#defined instance_of_query/2.
#defined stand_in/1.
#defined relevant_equality/1.
