% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :A SubClassOf :B or :C
%   1  :B SubClassOf :D
%   2  :C SubClassOf :D
%   3  InverseFunctional: :R
%   -1  the query

% The inverted rules.
instance_0(X) :- relevant_b(X), implied_b(X), relevant_c(X), implied_c(X), a(X).
relevant_rule(0) :- instance_0(X).
relevant_a(X) :- instance_0(X).
instance_1(X) :- relevant_d(X), untracked_d(X), b(X).
relevant_rule(1) :- instance_1(X).
relevant_b(X) :- instance_1(X).
instance_2(X) :- relevant_d(X), untracked_d(X), c(X).
relevant_rule(2) :- instance_2(X).
relevant_c(X) :- instance_2(X).
instance_3(Y,X) :- relevant_equality(Y), r(Y,X).
relevant_rule(3) :- instance_3(Y,X).
relevant_r(Y,X) :- instance_3(Y,X).
instance_of_query(V1) :- candidate_2(V1), d(V1).
relevant_rule(-1) :- instance_of_query(V1).
relevant_d(V1) :- instance_of_query(V1).
relevant_equality(X) :- relevant_d(X), stand_in(X).
relevant_equality(X) :- relevant_a(X), stand_in(X).
relevant_equality(X) :- relevant_b(X), stand_in(X).
relevant_equality(X) :- relevant_c(X), stand_in(X).
relevant_equality(X) :- relevant_r(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_r(X,Y), stand_in(Y).

% The c-chase, its facts that are only implied, and the candidates.
candidate_2("<http://example.org/a1>").
implied_d("<http://example.org/a1>").
untracked_d("<http://example.org/a1>").
implied_b("<http://example.org/a1>").
untracked_b("<http://example.org/a1>").
implied_c("<http://example.org/a1>").
untracked_c("<http://example.org/a1>").
d("<http://example.org/a1>").
a("<http://example.org/a1>").
b("<http://example.org/a1>").
c("<http://example.org/a1>").
r("<http://example.org/a1>","<http://example.org/b>").
#show relevant_a/1.
#show relevant_b/1.
#show relevant_c/1.
#show relevant_d/1.
#show relevant_equality/1.
#show relevant_r/2.
#show relevant_rule/1.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   a/1  <http://example.org/A>
%   b/1  <http://example.org/B>
%   c/1  <http://example.org/C>
%   r/2  <http://example.org/R>
%   d/1  <http://example.org/D>

% A predicate may have no facts.
#defined relevant_b/1.
#defined implied_b/1.
#defined relevant_c/1.
#defined implied_c/1.
#defined a/1.
#defined instance_0/1.
#defined relevant_a/1.
#defined relevant_d/1.
#defined untracked_d/1.
#defined b/1.
#defined instance_1/1.
#defined c/1.
#defined instance_2/1.
#defined relevant_equality/1.
#defined r/2.
#defined instance_3/2.
#defined relevant_r/2.
#defined candidate_2/1.
#defined d/1.
#defined instance_of_query/1.
#defined stand_in/1.
