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
