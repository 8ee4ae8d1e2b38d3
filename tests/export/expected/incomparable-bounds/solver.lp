% The solver stage. Run it with --enum-mode=cautious, and set -c mode=… and -c depth=… as below.

% Rules, with their disjunctions.
% :B SubClassOf :D or :C
1 { d(X); c(X) } :- b(X).
% :A SubClassOf :S some owl:Thing
s_some_thing(X) :- a(X).
% Rule: :R(?x, ?y), :C(?y) -> :S(?x, ?y)
s(V0,V1) :- r(V0,V1), c(V1), named(V0), named(V1).

% Existentials.
% :A SubClassOf :S some owl:Thing
needs(0,X) :- s_some_thing(X).
s(X,Y) :- witness(0,X,Y).
demand(0,1).
has(0,X,Y) :- needs(0,X), s(X,Y).
neighbour(0,X,Y) :- needs(0,X), s(X,Y).

% At-most restrictions.

% The query. Only terms of the input are answers.
answer(T1) :- resolves(T1,V1), s(V1,V2), c(V2), d(V2), not unnamed(T1).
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
constant("<http://example.org/a1>").
constant("<http://example.org/b1>").
constant("<http://example.org/a2>").
constant("<http://example.org/b2>").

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
d(Z) :- d(X0), merged(X0,Z).
c(Z) :- c(X0), merged(X0,Z).
b(Z) :- b(X0), merged(X0,Z).
a(Z) :- a(X0), merged(X0,Z).
s_some_thing(Z) :- s_some_thing(X0), merged(X0,Z).
r(Z,X1) :- r(X0,X1), merged(X0,Z).
r(X0,Z) :- r(X0,X1), merged(X1,Z).
named(Z) :- named(X0), merged(X0,Z).
s(Z,X1) :- s(X0,X1), merged(X0,Z).
s(X0,Z) :- s(X0,X1), merged(X1,Z).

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
%   d/1  <http://example.org/D>
%   c/1  <http://example.org/C>
%   b/1  <http://example.org/B>
%   a/1  <http://example.org/A>
%   r/2  <http://example.org/R>
%   s/2  <http://example.org/S>

% A predicate may have no facts.
#defined d/1.
#defined c/1.
#defined b/1.
#defined a/1.
#defined s_some_thing/1.
#defined r/2.
#defined named/1.
#defined s/2.
#defined merged/2.
