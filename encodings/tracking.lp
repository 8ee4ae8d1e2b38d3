% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).
