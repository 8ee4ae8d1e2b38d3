% The lower bound L1: the shifted program. All that it derives is entailed.

% Rules.
% :A SubClassOf :B or :C
b(X) :- a(X), not_c(X).
c(X) :- a(X), not_b(X).
% :B SubClassOf :D
d(X) :- b(X).
not_b(X) :- not_d(X).
% :C SubClassOf :D
d(X) :- c(X).
not_c(X) :- not_d(X).
% InverseFunctional: :R
equal(Y,Z) :- r(Y,X), r(Z,X).

% The query. Only terms of the input are answers.
answer(T1) :- resolves(T1,V1), d(V1), not unnamed(T1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..0)).
constant(X) :- merged(X,_).
constant(X0) :- d(X0).

% Facts.
a("<http://example.org/a1>").
r("<http://example.org/a1>","<http://example.org/b>").
r("<http://example.org/a2>","<http://example.org/b>").

% Equality by representatives. Of two equal elements, the greater is merged into the lesser.
% Generated rules copy every fact along merged/2, so the least element of a class has the facts of all.
% Nothing here is quadratic in the size of a class unless the input is.

#defined equal/2.    % equal(Element,Element): stated, or derived by a rule
#defined distinct/3. % distinct(Element,Group,Identity): within a group, different identities are different elements
#defined constant/1. % constant(Element): a term of the input

merged(Greater,Lesser) :- equal(Greater,Lesser), Lesser < Greater.
merged(Greater,Lesser) :- equal(Lesser,Greater), Lesser < Greater.

% An element that is merged into two others makes those equal too.
merged(Greater,Lesser) :- merged(Element,Greater), merged(Element,Lesser), Lesser < Greater.

% Only an element that represents its class is counted.
duplicate(Element) :- merged(Element,_).

% A term shares the answers of everything that it is merged into.
resolves(Term,Term) :- constant(Term).
resolves(Term,Lesser) :- resolves(Term,Greater), merged(Greater,Lesser).

% Different elements must not end up in one.
distinct(Lesser,Group,Identity) :- distinct(Greater,Group,Identity), merged(Greater,Lesser).
clash(Element) :- distinct(Element,Group,One), distinct(Element,Group,Other), One < Other.

% Facts follow their elements to the representative.
a(Z) :- a(X0), merged(X0,Z).
not_c(Z) :- not_c(X0), merged(X0,Z).
b(Z) :- b(X0), merged(X0,Z).
not_b(Z) :- not_b(X0), merged(X0,Z).
c(Z) :- c(X0), merged(X0,Z).
d(Z) :- d(X0), merged(X0,Z).
not_d(Z) :- not_d(X0), merged(X0,Z).
r(Z,X1) :- r(X0,X1), merged(X0,Z).
r(X0,Z) :- r(X0,X1), merged(X1,Z).

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   a/1  <http://example.org/A>
%   b/1  <http://example.org/B>
%   c/1  <http://example.org/C>
%   d/1  <http://example.org/D>
%   r/2  <http://example.org/R>

% A predicate may have no facts.
#defined a/1.
#defined not_c/1.
#defined b/1.
#defined not_b/1.
#defined c/1.
#defined d/1.
#defined not_d/1.
#defined r/2.
#defined equal/2.
#defined merged/2.
