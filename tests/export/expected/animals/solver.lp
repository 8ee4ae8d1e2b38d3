% The solver stage. Run it with --enum-mode=cautious, and set -c mode=… and -c depth=… as below.

% Rules, with their disjunctions.
% :Carnivore SubClassOf :Mammal
mammal(X) :- carnivore(X).
% :Herbivore SubClassOf :Mammal
mammal(X) :- herbivore(X).
% :Herbivore SubClassOf :eats only :Plant
plant(Y) :- herbivore(X), eats(X,Y).
% :Mammal SubClassOf :Herbivore or :MeatEater
1 { herbivore(X); meat_eater(X) } :- mammal(X).
% :MeatEater SubClassOf :eats some :Herbivore
eats_some_herbivore(X) :- meat_eater(X).
% :Mammal SubClassOf :eats some owl:Thing
eats_some_thing(X) :- mammal(X).
% :Folivore SubClassOf :eats some :Leaf
eats_some_leaf(X) :- folivore(X).
% :Leaf SubClassOf :Plant
plant(X) :- leaf(X).
% :Folivore DisjointWith :MeatEater
clash(X) :- folivore(X), meat_eater(X).

% Existentials.
% :MeatEater SubClassOf :eats some :Herbivore
needs(0,X) :- eats_some_herbivore(X).
eats(X,Y) :- witness(0,X,Y).
herbivore(Y) :- witness(0,X,Y).
demand(0,1).
has(0,X,Y) :- needs(0,X), eats(X,Y), herbivore(Y).
neighbour(0,X,Y) :- needs(0,X), eats(X,Y).
% :Mammal SubClassOf :eats some owl:Thing
needs(1,X) :- eats_some_thing(X).
eats(X,Y) :- witness(1,X,Y).
demand(1,1).
has(1,X,Y) :- needs(1,X), eats(X,Y).
neighbour(1,X,Y) :- needs(1,X), eats(X,Y).
% :Folivore SubClassOf :eats some :Leaf
needs(2,X) :- eats_some_leaf(X).
eats(X,Y) :- witness(2,X,Y).
leaf(Y) :- witness(2,X,Y).
demand(2,1).
has(2,X,Y) :- needs(2,X), eats(X,Y), leaf(Y).
neighbour(2,X,Y) :- needs(2,X), eats(X,Y).

% At-most restrictions.

% The query. Only terms of the input are answers.
answer(T1) :- resolves(T1,V1), eats(V1,V2), plant(V2), not unnamed(T1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..3)).

% Facts.
mammal("<http://example.org/tiger>").
mammal("<http://example.org/lion>").
mammal("<http://example.org/wolf>").
mammal("<http://example.org/howler>").
mammal("<http://example.org/a_hare>").
herbivore("<http://example.org/rabbit>").
herbivore("<http://example.org/sheep>").
folivore("<http://example.org/howler>").
folivore("<http://example.org/a_hare>").
meat_eater("<http://example.org/python>").
meat_eater("<http://example.org/wolf>").
eats("<http://example.org/python>","<http://example.org/rabbit>").
eats("<http://example.org/wolf>","<http://example.org/sheep>").
eats("<http://example.org/sheep>","<http://example.org/grass>").
eats("<http://example.org/a_hare>","<http://example.org/willow>").
constant("<http://example.org/tiger>").
constant("<http://example.org/lion>").
constant("<http://example.org/python>").
constant("<http://example.org/rabbit>").
constant("<http://example.org/wolf>").
constant("<http://example.org/sheep>").
constant("<http://example.org/grass>").
constant("<http://example.org/howler>").
constant("<http://example.org/a_hare>").
constant("<http://example.org/willow>").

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
carnivore(Z) :- carnivore(X0), merged(X0,Z).
mammal(Z) :- mammal(X0), merged(X0,Z).
herbivore(Z) :- herbivore(X0), merged(X0,Z).
eats(Z,X1) :- eats(X0,X1), merged(X0,Z).
eats(X0,Z) :- eats(X0,X1), merged(X1,Z).
plant(Z) :- plant(X0), merged(X0,Z).
meat_eater(Z) :- meat_eater(X0), merged(X0,Z).
eats_some_herbivore(Z) :- eats_some_herbivore(X0), merged(X0,Z).
eats_some_thing(Z) :- eats_some_thing(X0), merged(X0,Z).
folivore(Z) :- folivore(X0), merged(X0,Z).
eats_some_leaf(Z) :- eats_some_leaf(X0), merged(X0,Z).
leaf(Z) :- leaf(X0), merged(X0,Z).

% The solver stage: how existentials get their witnesses, and how at-most restrictions are met.
% Generated rules keep each disjunction as a choice. Run with --enum-mode=cautious.
%
%   mode=prove   Skolem terms down to the depth, and no witness below. The program is part of the Skolemised
%                knowledge base, so what holds in all its models is entailed.
%   mode=refute  Below the depth, witnesses are shared. Each model is a real one, so what fails in it is not entailed.
%   mode=search  Like refute, but any term or one of `depth` fresh elements may be any witness.

#const mode=prove.
#const depth=1.

#defined constant/1.  % constant(Element): a term of the input
#defined demand/2.    % demand(Existential,Number)
#defined needs/2.     % needs(Existential,Element): the existential's body holds
#defined neighbour/3. % neighbour(Existential,Element,Other): a successor that might serve as the witness
#defined has/3.       % has(Existential,Element,Other): a successor that does
#defined limit/3.     % limit(Restriction,Role,Number)
#defined counted/3.   % counted(Restriction,Element,Other): a successor that counts against the limit
#defined excused/2.   % excused(Restriction,Element): the rule's other disjunct holds
#defined clash/1.

:- clash(_).

% Skolem terms carry their depth.
own(Existential,Element,Index,f(1,Existential,Index,Element)) :-
    needs(Existential,Element), constant(Element), demand(Existential,Number), Index = 1..Number,
    depth > 0, mode != search.
own(Existential,Element,Index,f(Level+1,Existential,Index,Element)) :-
    needs(Existential,Element), Element = f(Level,_,_,_), Level < depth, demand(Existential,Number), Index = 1..Number.

% To prove: the Skolem terms are the witnesses, and those of one "at least" are different.
witness(Existential,Element,Term) :- own(Existential,Element,_,Term), mode = prove.
distinct(Term,(Existential,Element),Index) :-
    own(Existential,Element,Index,Term), demand(Existential,Number), Number > 1, mode = prove.

% To refute: choose among the Skolem terms, or shared elements where there are none, and the neighbours.
deepest(Element) :- constant(Element), depth = 0.
deepest(Element) :- own(_,_,_,Element), Element = f(depth,_,_,_).
deepest(shared(Existential,Index)) :- demand(Existential,Number), Index = 1..Number, mode = refute.
{ witness(Existential,Element,Term) } :- own(Existential,Element,_,Term), mode = refute.
{ witness(Existential,Element,shared(Existential,1..Number)) } :-
    needs(Existential,Element), deepest(Element), demand(Existential,Number), mode = refute.
{ witness(Existential,Element,Other) } :- neighbour(Existential,Element,Other), mode = refute.

{ witness(Existential,Element,Other) : constant(Other) } :- needs(Existential,Element), mode = search.
{ witness(Existential,Element,fresh(1..depth)) } :- needs(Existential,Element), mode = search.

:- needs(Existential,Element), not duplicate(Element), demand(Existential,Number), mode != prove,
   #count { Other : has(Existential,Element,Other), not duplicate(Other) } < Number.

% "At most": merge successors until few enough are left.
limited(Role,Element,Other) :- counted(Restriction,Element,Other), limit(Restriction,Role,_).
{ equal(One,Other) } :- limited(Role,Element,One), limited(Role,Element,Other), One < Other.
:- counted(Restriction,Element,_), limit(Restriction,_,Number), not excused(Restriction,Element),
   #count { Other : counted(Restriction,Element,Other), not duplicate(Other) } > Number.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   carnivore/1  <http://example.org/Carnivore>
%   mammal/1  <http://example.org/Mammal>
%   herbivore/1  <http://example.org/Herbivore>
%   eats/2  <http://example.org/eats>
%   plant/1  <http://example.org/Plant>
%   meat_eater/1  <http://example.org/MeatEater>
%   folivore/1  <http://example.org/Folivore>
%   leaf/1  <http://example.org/Leaf>

% A predicate may have no facts.
#defined carnivore/1.
#defined mammal/1.
#defined herbivore/1.
#defined eats/2.
#defined plant/1.
#defined meat_eater/1.
#defined eats_some_herbivore/1.
#defined eats_some_thing/1.
#defined folivore/1.
#defined eats_some_leaf/1.
#defined leaf/1.
#defined clash/1.
#defined merged/2.
