% owl:Thing. Every individual is one, and the domain is never empty.
% Generated rules add the unnamed individuals, from the edges that bring them about.

#defined individual/1. % individual(Element): a term of the input that is no literal

thing(Element) :- individual(Element).
thing(somebody(0)) :- not individual(_).
