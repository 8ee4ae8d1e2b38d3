% The upper bound U3: the c-chase with a choice function. It is a bound only if clash/1 is empty.

% Rules.
% :S some :D SubClassOf :C
c(X) :- s(X,Y), d(Y).
% :B SubClassOf inverse :S some owl:Thing
inverse_s_some_thing(X) :- b(X).
% inverse :S some :C SubClassOf :K
k(X) :- s(Y,X), c(Y).

% The disjuncts, witnesses and merges that the chase chose.
s(skolem(0),"<http://example.org/a>").
s(skolem(0),"<http://example.org/b>").

% The query. Only terms of the input are answers.
answer(V1) :- k(V1), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..1)).

% Facts.
d("<http://example.org/a>").
b("<http://example.org/a>").
b("<http://example.org/b>").

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   s/2  <http://example.org/S>
%   d/1  <http://example.org/D>
%   c/1  <http://example.org/C>
%   b/1  <http://example.org/B>
%   k/1  <http://example.org/K>

% A predicate may have no facts.
#defined s/2.
#defined d/1.
#defined c/1.
#defined b/1.
#defined inverse_s_some_thing/1.
#defined k/1.
