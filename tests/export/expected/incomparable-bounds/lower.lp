% The lower bound L1: the shifted program. All that it derives is entailed.

% Rules.
% :B SubClassOf :D or :C
d(X) :- b(X), not_c(X).
c(X) :- b(X), not_d(X).
% :A SubClassOf :S some owl:Thing
s_some_thing(X) :- a(X).
% Rule: :R(?x, ?y), :C(?y) -> :S(?x, ?y)
s(V0,V1) :- r(V0,V1), c(V1), named(V0), named(V1).

% The query. Only terms of the input are answers.
answer(V1) :- s(V1,V2), c(V2), d(V2), not unnamed(V1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..1)).

% Facts.
b("<http://example.org/b1>").
b("<http://example.org/b2>").
a("<http://example.org/a1>").
a("<http://example.org/a2>").
r("<http://example.org/a1>","<http://example.org/b1>").
r("<http://example.org/a2>","<http://example.org/b2>").
named("<http://example.org/a1>").
named("<http://example.org/b1>").
named("<http://example.org/a2>").
named("<http://example.org/b2>").

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   b/1  <http://example.org/B>
%   d/1  <http://example.org/D>
%   c/1  <http://example.org/C>
%   a/1  <http://example.org/A>
%   r/2  <http://example.org/R>
%   s/2  <http://example.org/S>

% A predicate may have no facts.
#defined b/1.
#defined not_c/1.
#defined d/1.
#defined not_d/1.
#defined c/1.
#defined a/1.
#defined s_some_thing/1.
#defined r/2.
#defined named/1.
#defined s/2.
