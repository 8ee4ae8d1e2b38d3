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
