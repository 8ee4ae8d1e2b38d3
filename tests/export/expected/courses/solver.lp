% The solver stage. Run it with --enum-mode=cautious, and set -c mode=… and -c depth=… as below.

% Rules, with their disjunctions.
% :KRC SubClassOf :Course
course(X) :- krc(X).
% :KRC SubClassOf :taught some :JProf
taught_some_jprof(X) :- krc(X).
% :Course SubClassOf :taught some :Prof
taught_some_prof(X) :- course(X).
% :Prof SubClassOf :advisor some :Prof
advisor_some_prof(X) :- prof(X).
% :JProf SubClassOf {:john}
equal(X,Y) :- equals_john(X), is_john(Y).
equals_john(X) :- jprof(X).
% :taught Domain :Course
course(X) :- taught(X,Y).
% :taught Range :Prof
prof(Y) :- taught(X,Y).

% Existentials.
% :KRC SubClassOf :taught some :JProf
needs(0,X) :- taught_some_jprof(X).
taught(X,Y) :- witness(0,X,Y).
jprof(Y) :- witness(0,X,Y).
demand(0,1).
has(0,X,Y) :- needs(0,X), taught(X,Y), jprof(Y).
neighbour(0,X,Y) :- needs(0,X), taught(X,Y).
% :Course SubClassOf :taught some :Prof
needs(1,X) :- taught_some_prof(X).
taught(X,Y) :- witness(1,X,Y).
prof(Y) :- witness(1,X,Y).
demand(1,1).
has(1,X,Y) :- needs(1,X), taught(X,Y), prof(Y).
neighbour(1,X,Y) :- needs(1,X), taught(X,Y).
% :Prof SubClassOf :advisor some :Prof
needs(2,X) :- advisor_some_prof(X).
advisor(X,Y) :- witness(2,X,Y).
prof(Y) :- witness(2,X,Y).
demand(2,1).
has(2,X,Y) :- needs(2,X), advisor(X,Y), prof(Y).
neighbour(2,X,Y) :- needs(2,X), advisor(X,Y).

% At-most restrictions.

% The query. Only terms of the input are answers.
answer :- advisor(V1,V1).
#show answer/0.
unnamed(somebody(0)).
unnamed(skolem(0..3)).

% Facts.
krc("<http://example.org/kr>").
course("<http://example.org/ai>").
equals_john("<http://example.org/john>").
is_john("<http://example.org/john>").
constant("<http://example.org/john>").
constant("<http://example.org/kr>").
constant("<http://example.org/ai>").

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
krc(Z) :- krc(X0), merged(X0,Z).
course(Z) :- course(X0), merged(X0,Z).
taught_some_jprof(Z) :- taught_some_jprof(X0), merged(X0,Z).
taught_some_prof(Z) :- taught_some_prof(X0), merged(X0,Z).
prof(Z) :- prof(X0), merged(X0,Z).
advisor_some_prof(Z) :- advisor_some_prof(X0), merged(X0,Z).
equals_john(Z) :- equals_john(X0), merged(X0,Z).
is_john(Z) :- is_john(X0), merged(X0,Z).
jprof(Z) :- jprof(X0), merged(X0,Z).
taught(Z,X1) :- taught(X0,X1), merged(X0,Z).
taught(X0,Z) :- taught(X0,X1), merged(X1,Z).
advisor(Z,X1) :- advisor(X0,X1), merged(X0,Z).
advisor(X0,Z) :- advisor(X0,X1), merged(X1,Z).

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
%   krc/1  <http://example.org/KRC>
%   course/1  <http://example.org/Course>
%   prof/1  <http://example.org/Prof>
%   jprof/1  <http://example.org/JProf>
%   taught/2  <http://example.org/taught>
%   advisor/2  <http://example.org/advisor>

% A predicate may have no facts.
#defined krc/1.
#defined course/1.
#defined taught_some_jprof/1.
#defined taught_some_prof/1.
#defined prof/1.
#defined advisor_some_prof/1.
#defined equals_john/1.
#defined is_john/1.
#defined equal/2.
#defined jprof/1.
#defined taught/2.
#defined advisor/2.
#defined merged/2.
