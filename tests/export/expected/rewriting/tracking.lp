% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :S some :D SubClassOf :C
%   1  :B SubClassOf inverse :S some owl:Thing
%   2  :B SubClassOf inverse :S some owl:Thing
%   3  inverse :S some :C SubClassOf :K
%   -1  the query

% The inverted rules.
instance_0(X,Y) :- relevant_c(X), untracked_c(X), s(X,Y), d(Y).
relevant_rule(0) :- instance_0(X,Y).
relevant_s(X,Y) :- instance_0(X,Y).
relevant_d(Y) :- instance_0(X,Y).
instance_1(X,Y) :- relevant_s(Y,X), witness_inverse_s_some_thing(X,Y).
relevant_rule(1) :- instance_1(X,Y).
relevant_inverse_s_some_thing(X) :- instance_1(X,Y).
instance_2(X) :- relevant_inverse_s_some_thing(X), untracked_inverse_s_some_thing(X), b(X).
relevant_rule(2) :- instance_2(X).
relevant_b(X) :- instance_2(X).
instance_3(Y,X) :- relevant_k(X), untracked_k(X), s(Y,X), c(Y).
relevant_rule(3) :- instance_3(Y,X).
relevant_s(Y,X) :- instance_3(Y,X).
relevant_c(Y) :- instance_3(Y,X).
instance_of_query(V1) :- candidate_2(V1), k(V1).
relevant_rule(-1) :- instance_of_query(V1).
relevant_k(V1) :- instance_of_query(V1).
relevant_equality(X) :- relevant_k(X), stand_in(X).
relevant_equality(X) :- relevant_s(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_s(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_d(X), stand_in(X).
relevant_equality(X) :- relevant_c(X), stand_in(X).
relevant_equality(X) :- relevant_inverse_s_some_thing(X), stand_in(X).
relevant_equality(X) :- relevant_b(X), stand_in(X).

% The c-chase, its facts that are only implied, and the candidates.
stand_in(skolem(0)).
candidate_2("<http://example.org/b>").
implied_k("<http://example.org/a>").
implied_k("<http://example.org/b>").
untracked_k("<http://example.org/a>").
untracked_k("<http://example.org/b>").
implied_c(skolem(0)).
untracked_c(skolem(0)).
k("<http://example.org/a>").
k("<http://example.org/b>").
s(skolem(0),"<http://example.org/a>").
s(skolem(0),"<http://example.org/b>").
d("<http://example.org/a>").
c(skolem(0)).
b("<http://example.org/a>").
b("<http://example.org/b>").
witness_inverse_s_some_thing("<http://example.org/a>",skolem(0)).
witness_inverse_s_some_thing("<http://example.org/b>",skolem(0)).
#show relevant_b/1.
#show relevant_c/1.
#show relevant_d/1.
#show relevant_equality/1.
#show relevant_inverse_s_some_thing/1.
#show relevant_k/1.
#show relevant_rule/1.
#show relevant_s/2.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   s/2  <http://example.org/S>
%   d/1  <http://example.org/D>
%   b/1  <http://example.org/B>
%   c/1  <http://example.org/C>
%   k/1  <http://example.org/K>

% A predicate may have no facts.
#defined relevant_c/1.
#defined untracked_c/1.
#defined s/2.
#defined d/1.
#defined instance_0/2.
#defined relevant_s/2.
#defined relevant_d/1.
#defined witness_inverse_s_some_thing/2.
#defined instance_1/2.
#defined relevant_inverse_s_some_thing/1.
#defined untracked_inverse_s_some_thing/1.
#defined b/1.
#defined instance_2/1.
#defined relevant_b/1.
#defined relevant_k/1.
#defined untracked_k/1.
#defined c/1.
#defined instance_3/2.
#defined candidate_2/1.
#defined k/1.
#defined instance_of_query/1.
#defined stand_in/1.
#defined relevant_equality/1.
