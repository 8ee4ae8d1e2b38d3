% The tracking encoding. relevant_rule/1 and the relevant_ predicates make the fragment.

% The part of tracking that no query changes (Zhou et al. 2015, Definition 6.1, point iv).

#defined clash/1.    % clash(Element): the upper bound derived falsehood here
#defined stand_in/1. % stand_in(Element): a Skolem constant, a merged element or a borrowed witness

% A proof of any candidate may rule out a case by a clash.
relevant_clash(Element) :- clash(Element).

% A clash may come from merging elements that are different.
relevant_equality(Element) :- clash(Element), stand_in(Element).

% The numbers in relevant_rule/1:
%   0  :KRC SubClassOf :Course
%   1  :KRC SubClassOf :taught some :JProf
%   2  :KRC SubClassOf :taught some :JProf
%   3  :Course SubClassOf :taught some :Prof
%   4  :Course SubClassOf :taught some :Prof
%   5  :Prof SubClassOf :advisor some :Prof
%   6  :Prof SubClassOf :advisor some :Prof
%   7  :JProf SubClassOf {:john}
%   8  :JProf SubClassOf {:john}
%   9  :taught Domain :Course
%   10  :taught Range :Prof
%   -1  the query

% The inverted rules.
instance_0(X) :- relevant_course(X), untracked_course(X), krc(X).
relevant_rule(0) :- instance_0(X).
relevant_krc(X) :- instance_0(X).
instance_1(X,Y) :- relevant_taught(X,Y), witness_taught_some_jprof(X,Y).
instance_1(X,Y) :- relevant_jprof(Y), witness_taught_some_jprof(X,Y).
relevant_rule(1) :- instance_1(X,Y).
relevant_taught_some_jprof(X) :- instance_1(X,Y).
instance_2(X) :- relevant_taught_some_jprof(X), untracked_taught_some_jprof(X), krc(X).
relevant_rule(2) :- instance_2(X).
relevant_krc(X) :- instance_2(X).
instance_3(X,Y) :- relevant_taught(X,Y), witness_taught_some_prof(X,Y).
instance_3(X,Y) :- relevant_prof(Y), witness_taught_some_prof(X,Y).
relevant_rule(3) :- instance_3(X,Y).
relevant_taught_some_prof(X) :- instance_3(X,Y).
instance_4(X) :- relevant_taught_some_prof(X), untracked_taught_some_prof(X), course(X).
relevant_rule(4) :- instance_4(X).
relevant_course(X) :- instance_4(X).
instance_5(X,Y) :- relevant_advisor(X,Y), witness_advisor_some_prof(X,Y).
instance_5(X,Y) :- relevant_prof(Y), witness_advisor_some_prof(X,Y).
relevant_rule(5) :- instance_5(X,Y).
relevant_advisor_some_prof(X) :- instance_5(X,Y).
instance_6(X) :- relevant_advisor_some_prof(X), untracked_advisor_some_prof(X), prof(X).
relevant_rule(6) :- instance_6(X).
relevant_prof(X) :- instance_6(X).
instance_7(X) :- relevant_equality(X), equals_john(X), is_john(X).
relevant_rule(7) :- instance_7(X).
relevant_equals_john(X) :- instance_7(X).
relevant_is_john(X) :- instance_7(X).
instance_8(X) :- relevant_equals_john(X), untracked_equals_john(X), jprof(X).
relevant_rule(8) :- instance_8(X).
relevant_jprof(X) :- instance_8(X).
instance_9(X,Y) :- relevant_course(X), untracked_course(X), taught(X,Y).
relevant_rule(9) :- instance_9(X,Y).
relevant_taught(X,Y) :- instance_9(X,Y).
instance_10(X,Y) :- relevant_prof(Y), untracked_prof(Y), taught(X,Y).
relevant_rule(10) :- instance_10(X,Y).
relevant_taught(X,Y) :- instance_10(X,Y).
instance_of_query(V1) :- candidate_2(-1), advisor(V1,V1).
relevant_rule(-1) :- instance_of_query(V1).
relevant_advisor(V1,V1) :- instance_of_query(V1).
relevant_equality(X) :- relevant_advisor(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_advisor(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_krc(X), stand_in(X).
relevant_equality(X) :- relevant_course(X), stand_in(X).
relevant_equality(X) :- relevant_taught_some_jprof(X), stand_in(X).
relevant_equality(X) :- relevant_taught(X,Y), stand_in(X).
relevant_equality(Y) :- relevant_taught(X,Y), stand_in(Y).
relevant_equality(X) :- relevant_jprof(X), stand_in(X).
relevant_equality(X) :- relevant_taught_some_prof(X), stand_in(X).
relevant_equality(X) :- relevant_prof(X), stand_in(X).
relevant_equality(X) :- relevant_advisor_some_prof(X), stand_in(X).
relevant_equality(X) :- relevant_equals_john(X), stand_in(X).
relevant_equality(X) :- relevant_is_john(X), stand_in(X).

% The c-chase, its facts that are only implied, and the candidates.
stand_in("<http://example.org/john>").
stand_in(skolem(1)).
stand_in(skolem(2)).
implied_prof("<http://example.org/john>").
implied_prof(skolem(1)).
implied_prof(skolem(2)).
untracked_prof("<http://example.org/john>").
untracked_prof(skolem(1)).
untracked_prof(skolem(2)).
implied_advisor_some_prof("<http://example.org/john>").
implied_advisor_some_prof(skolem(1)).
implied_advisor_some_prof(skolem(2)).
untracked_advisor_some_prof("<http://example.org/john>").
untracked_advisor_some_prof(skolem(1)).
untracked_advisor_some_prof(skolem(2)).
implied_equals_john("<http://example.org/john>").
untracked_equals_john("<http://example.org/john>").
advisor("<http://example.org/john>",skolem(2)).
advisor(skolem(1),skolem(2)).
advisor(skolem(2),skolem(2)).
krc("<http://example.org/kr>").
course("<http://example.org/kr>").
course("<http://example.org/ai>").
taught("<http://example.org/kr>","<http://example.org/john>").
taught("<http://example.org/kr>",skolem(1)).
taught("<http://example.org/ai>",skolem(1)).
jprof("<http://example.org/john>").
prof("<http://example.org/john>").
prof(skolem(1)).
prof(skolem(2)).
equals_john("<http://example.org/john>").
is_john("<http://example.org/john>").
witness_taught_some_jprof("<http://example.org/kr>","<http://example.org/john>").
witness_taught_some_prof("<http://example.org/kr>",skolem(1)).
witness_taught_some_prof("<http://example.org/ai>",skolem(1)).
witness_advisor_some_prof("<http://example.org/john>",skolem(2)).
witness_advisor_some_prof(skolem(1),skolem(2)).
witness_advisor_some_prof(skolem(2),skolem(2)).
#show relevant_advisor/2.
#show relevant_advisor_some_prof/1.
#show relevant_course/1.
#show relevant_equality/1.
#show relevant_equals_john/1.
#show relevant_is_john/1.
#show relevant_jprof/1.
#show relevant_krc/1.
#show relevant_prof/1.
#show relevant_rule/1.
#show relevant_taught/2.
#show relevant_taught_some_jprof/1.
#show relevant_taught_some_prof/1.

% The user's classes and properties:
%   thing/1  <http://www.w3.org/2002/07/owl#Thing>
%   krc/1  <http://example.org/KRC>
%   course/1  <http://example.org/Course>
%   prof/1  <http://example.org/Prof>
%   jprof/1  <http://example.org/JProf>
%   taught/2  <http://example.org/taught>
%   advisor/2  <http://example.org/advisor>

% A predicate may have no facts.
#defined relevant_course/1.
#defined untracked_course/1.
#defined krc/1.
#defined instance_0/1.
#defined relevant_krc/1.
#defined relevant_taught/2.
#defined witness_taught_some_jprof/2.
#defined instance_1/2.
#defined relevant_jprof/1.
#defined relevant_taught_some_jprof/1.
#defined untracked_taught_some_jprof/1.
#defined instance_2/1.
#defined witness_taught_some_prof/2.
#defined instance_3/2.
#defined relevant_prof/1.
#defined relevant_taught_some_prof/1.
#defined untracked_taught_some_prof/1.
#defined course/1.
#defined instance_4/1.
#defined relevant_advisor/2.
#defined witness_advisor_some_prof/2.
#defined instance_5/2.
#defined relevant_advisor_some_prof/1.
#defined untracked_advisor_some_prof/1.
#defined prof/1.
#defined instance_6/1.
#defined relevant_equality/1.
#defined equals_john/1.
#defined is_john/1.
#defined instance_7/1.
#defined relevant_equals_john/1.
#defined relevant_is_john/1.
#defined untracked_equals_john/1.
#defined jprof/1.
#defined instance_8/1.
#defined taught/2.
#defined instance_9/2.
#defined untracked_prof/1.
#defined instance_10/2.
#defined candidate_2/1.
#defined advisor/2.
#defined instance_of_query/1.
#defined stand_in/1.
