% The upper bound U2: the c-chase. clash/1 is ⊥s, and has no special meaning.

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

% The steps of the c-chase (Zhou et al. 2015, Definition 5.8).
% The chase is restricted: it leaves alone an element whose existential is satisfied when its turn comes.
% That depends on the order of the steps, so those elements are given as facts.

#defined needs/2.    % needs(Existential,Element): the existential's body holds
#defined borrowed/3. % borrowed(Existential,Element,Witness): a successor that was there already
#defined spared/2.   % spared(Existential,Element): the lower bound has a successor

witness(Existential,Element,Witness) :- needs(Existential,Element), borrowed(Existential,Element,Witness).

% Everybody else gets the existential's one Skolem constant.
witness(Existential,Element,skolem(Existential)) :-
    needs(Existential,Element), not borrowed(Existential,Element,_), not spared(Existential,Element).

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
