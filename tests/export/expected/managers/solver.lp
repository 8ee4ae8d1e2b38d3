% The solver stage. Run it with --enum-mode=cautious, and set -c mode=… and -c depth=… as below.

% Rules, with their disjunctions.
% :Foreman SubClassOf :Manag
manag(X) :- foreman(X).
% :Superv SubClassOf :Manag
manag(X) :- superv(X).
% :Superv SubClassOf :boss only :Workman
workman(Y) :- superv(X), boss(X,Y).
% :Manag SubClassOf :Superv or (:boss some :Manag)
1 { superv(X); boss_some_manag(X) } :- manag(X).
% :Manag SubClassOf :boss some owl:Thing
boss_some_thing(X) :- manag(X).
% :TeamLead DisjointWith :boss some :Manag
clash(X) :- team_lead(X), boss(X,Y), manag(Y).

% Existentials.
% :Manag SubClassOf :Superv or (:boss some :Manag)
needs(0,X) :- boss_some_manag(X).
boss(X,Y) :- witness(0,X,Y).
manag(Y) :- witness(0,X,Y).
demand(0,1).
has(0,X,Y) :- needs(0,X), boss(X,Y), manag(Y).
neighbour(0,X,Y) :- needs(0,X), boss(X,Y).
% :Manag SubClassOf :boss some owl:Thing
needs(1,X) :- boss_some_thing(X).
boss(X,Y) :- witness(1,X,Y).
demand(1,1).
has(1,X,Y) :- needs(1,X), boss(X,Y).
neighbour(1,X,Y) :- needs(1,X), boss(X,Y).

% At-most restrictions.

% The query. Only terms of the input are answers.
answer(T1) :- resolves(T1,V1), boss(V1,V2), workman(V2), not unnamed(T1).
#show answer/1.
unnamed(somebody(0)).
unnamed(skolem(0..2)).

% Facts.
manag("<http://example.org/Sue>").
manag("<http://example.org/Jo>").
superv("<http://example.org/Dan>").
superv("<http://example.org/Rob>").
team_lead("<http://example.org/Jo>").
boss("<http://example.org/Dan>","<http://example.org/Ben>").
boss("<http://example.org/Jane>","<http://example.org/Rob>").
constant("<http://example.org/Sue>").
constant("<http://example.org/Dan>").
constant("<http://example.org/Ben>").
constant("<http://example.org/Rob>").
constant("<http://example.org/Jane>").
constant("<http://example.org/Jo>").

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
foreman(Z) :- foreman(X0), merged(X0,Z).
manag(Z) :- manag(X0), merged(X0,Z).
superv(Z) :- superv(X0), merged(X0,Z).
boss(Z,X1) :- boss(X0,X1), merged(X0,Z).
boss(X0,Z) :- boss(X0,X1), merged(X1,Z).
workman(Z) :- workman(X0), merged(X0,Z).
boss_some_manag(Z) :- boss_some_manag(X0), merged(X0,Z).
boss_some_thing(Z) :- boss_some_thing(X0), merged(X0,Z).
team_lead(Z) :- team_lead(X0), merged(X0,Z).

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
%   foreman/1  <http://example.org/Foreman>
%   manag/1  <http://example.org/Manag>
%   superv/1  <http://example.org/Superv>
%   boss/2  <http://example.org/boss>
%   workman/1  <http://example.org/Workman>
%   team_lead/1  <http://example.org/TeamLead>

% A predicate may have no facts.
#defined foreman/1.
#defined manag/1.
#defined superv/1.
#defined boss/2.
#defined workman/1.
#defined boss_some_manag/1.
#defined boss_some_thing/1.
#defined team_lead/1.
#defined clash/1.
#defined merged/2.
