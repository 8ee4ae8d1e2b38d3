% The lower bound L2: the shifted program, and the ELHO existentials with one constant each.

% Rules.
% :A SubClassOf :B or :C
b(X) :- a(X), not_c(X).
c(X) :- a(X), not_b(X).
% :A SubClassOf :D or :E
d(X) :- a(X), not_e(X).
e(X) :- a(X), not_d(X).
% :B SubClassOf owl:Nothing
clash(X) :- b(X).
not_b(X) :- thing(X).
% :C DisjointWith :D
clash(X) :- c(X), d(X).
not_c(X) :- d(X).
not_d(X) :- c(X).

% The Skolem constants.

% Existentials.

% The query. Only terms of the input are answers.
answer(V1) :- e(V1), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..0)).

% owl:Thing. Every individual is one, and the domain is never empty.
% Generated rules add the unnamed individuals, from the edges that bring them about.

#defined individual/1. % individual(Element): a term of the input that is no literal

thing(Element) :- individual(Element).
thing(somebody(0)) :- not individual(_).
individual("<http://example.org/a>").
individual("<http://example.org/b>").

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
#defined not_c/1.
#defined b/1.
#defined not_b/1.
#defined c/1.
#defined not_e/1.
#defined d/1.
#defined not_d/1.
#defined e/1.
#defined clash/1.
#defined thing/1.
