% The upper bound U2: the c-chase. clash/1 is ⊥s, and has no special meaning.

% Rules, with every disjunct derived.
% :S some :D SubClassOf :C
c(X) :- s(X,Y), d(Y).
% :B SubClassOf inverse :S some owl:Thing
inverse_s_some_thing(X) :- b(X).
% inverse :S some :C SubClassOf :K
k(X) :- s(Y,X), c(Y).

% Existentials.
% :B SubClassOf inverse :S some owl:Thing
needs(0,X) :- inverse_s_some_thing(X).
s(Y,X) :- witness(0,X,Y).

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
