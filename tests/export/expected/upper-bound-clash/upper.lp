% The upper bound U1: the datalog strengthening. clash/1 is ⊥s, and has no special meaning.

% Rules, with every disjunct derived.
% :A SubClassOf :B or :C
b(X) :- a(X).
c(X) :- a(X).
% :A SubClassOf :D or :E
d(X) :- a(X).
e(X) :- a(X).
% :B SubClassOf owl:Nothing
clash(X) :- b(X).
% :C DisjointWith :D
clash(X) :- c(X), d(X).

% Existentials.

% The query. Only terms of the input are answers.
answer(V1) :- e(V1), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..0)).

% Facts.
c("<http://example.org/b>").
a("<http://example.org/a>").

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   a/1  <http://example.org/A>
%   b/1  <http://example.org/B>
%   c/1  <http://example.org/C>
%   d/1  <http://example.org/D>
%   e/1  <http://example.org/E>

% A predicate may have no facts.
#defined a/1.
#defined b/1.
#defined c/1.
#defined d/1.
#defined e/1.
#defined clash/1.
