% The lower bound L1: the shifted program. All that it derives is entailed.

% Rules.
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

% The query. Only terms of the input are answers.
answer :- advisor(V1,V1).
#show answer/0.
unnamed(somebody(0)).
unnamed(skolem(0..3)).
constant(X) :- merged(X,_).
constant(X0) :- advisor(X0,X1).
constant(X1) :- advisor(X0,X1).

% Facts.
krc("<http://example.org/kr>").
course("<http://example.org/ai>").
equals_john("<http://example.org/john>").
is_john("<http://example.org/john>").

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
