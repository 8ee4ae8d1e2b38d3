"""SWRL's built-ins, and XML Schema's dates and durations."""

import pytest
from helpers import answers, members, restriction, rule, shown_by_clingo, some, union

from pagoda_asp.model.built_ins import ARITIES


def typed(text, datatype):
    return f"'{text}'^^xsd:{datatype}"


DAY, NOON, TIME = typed("2020-01-31", "date"), typed("2020-01-31T12:00:00", "dateTime"), typed("23:30:00", "time")
MONTH, HOURS = typed("P1M", "yearMonthDuration"), typed("PT25H", "duration")
FUNCTIONS = [
    ("equal 2", "2"),
    ("add 1 2 0.5", "3.5"),
    (f"add {10**40} 0.1", f"{10**40}.1"),
    ("subtract 1 2.5e0", "-1.5e0"),
    ("multiply 3 4", "12"),
    ("divide 7 2", "3.5"),
    ("divide 1 3", "0." + "3" * 28),
    ("divide 1 0", None),
    ("add 1 'one'", None),
    ("integerDivide -7 2", "-3"),
    ("mod -7 2", "-1"),
    ("pow 2 10", "1024"),
    ("pow 4 0.5", "2e0"),
    ("unaryPlus 2", "2"),
    ("unaryMinus 2", "-2"),
    ("abs -2.5", "2.5"),
    ("ceiling 2.1", "3"),
    ("floor -2.1", "-3"),
    ("round -2.5", "-2"),
    ("roundHalfToEven 2.345 2", "2.34"),
    ("sin 0", "0e0"),
    ("cos 0", "1e0"),
    ("tan 0", "0e0"),
    ("booleanNot true", "false"),
    ("stringConcat 'a' '-' 1.50", "'a-1.5'"),
    ("substring 'abcde' 2 3", "'bcd'"),
    ("stringLength 'äb'", "2"),
    ("stringLength 'ab'@en", None),
    ("normalizeSpace '\\ta\\t'", "'a'"),
    ("upperCase 'ab'", "'AB'"),
    ("lowerCase 'AB'", "'ab'"),
    ("translate 'abc' 'ab' 'x'", "'xc'"),
    ("substringBefore 'a-b' '-'", "'a'"),
    ("substringAfter 'a-b' '-'", "'b'"),
    ("replace 'ab-12' '([a-z]+)-' '$1_'", "'ab_12'"),
    ("tokenize 'a;a' ';'", "'a'"),
    ("yearMonthDuration 1 2", typed("P14M", "duration")),
    ("dayTimeDuration 1 1 0 0", HOURS),
    ("dateTime 2020 1 31 12 0 0", NOON),
    ("date 2020 1 31 'Z'", typed("2020-01-31+00:00", "date")),
    ("date 2020 2 31", None),
    ("time 23 30 0 ''", TIME),
    (f"addYearMonthDurations {MONTH} {MONTH}", typed("P2M", "duration")),
    (f"subtractYearMonthDurations {MONTH} {MONTH}", typed("P0D", "duration")),
    (f"multiplyYearMonthDuration {MONTH} 12", typed("P1Y", "duration")),
    (f"divideYearMonthDuration {MONTH} 0.5", typed("P2M", "duration")),
    (f"divideYearMonthDurations {MONTH} 0.5", typed("P2M", "duration")),
    (f"addDayTimeDurations {HOURS} {HOURS}", typed("P2DT2H", "duration")),
    (f"subtractDayTimeDurations {HOURS} {HOURS}", typed("P0D", "duration")),
    (f"multiplyDayTimeDuration {HOURS} 2", typed("PT50H", "duration")),
    (f"multiplyDayTimeDurations {HOURS} 2", typed("PT50H", "duration")),
    (f"divideDayTimeDuration {HOURS} 25", typed("PT1H", "duration")),
    (f"subtractDates {DAY} {typed('2020-01-01', 'date')}", typed("P30D", "duration")),
    (f"subtractTimes {TIME} {typed('23:45:00', 'time')}", typed("-PT15M", "duration")),
    (f"addYearMonthDurationToDateTime {NOON} {MONTH}", typed("2020-02-29T12:00:00", "dateTime")),
    (f"addDayTimeDurationToDateTime {NOON} {HOURS}", typed("2020-02-01T13:00:00", "dateTime")),
    (f"subtractYearMonthDurationFromDateTime {NOON} {MONTH}", typed("2019-12-31T12:00:00", "dateTime")),
    (f"subtractDayTimeDurationFromDateTime {NOON} {HOURS}", typed("2020-01-30T11:00:00", "dateTime")),
    (f"addYearMonthDurationToDate {DAY} {MONTH}", typed("2020-02-29", "date")),
    (f"addDayTimeDurationToDate {DAY} {HOURS}", typed("2020-02-01", "date")),
    (f"subtractYearMonthDurationFromDate {DAY} {MONTH}", typed("2019-12-31", "date")),
    (f"subtractDayTimeDurationFromDate {DAY} {HOURS}", typed("2020-01-29", "date")),
    (f"addDayTimeDurationToTime {TIME} {HOURS}", typed("00:30:00", "time")),
    (f"subtractDayTimeDurationFromTime {TIME} {HOURS}", typed("22:30:00", "time")),
    (
        f"subtractDateTimesYieldingYearMonthDuration {NOON} {typed('2018-12-31T13:00:00', 'dateTime')}",
        typed("P1Y", "duration"),
    ),
    (f"subtractDateTimesYieldingDayTimeDuration {NOON} {typed('2020-01-30T11:00:00', 'dateTime')}", HOURS),
    ("integerDivide -6 2", "-3"),
    ("integerDivide 6e0 -3", "-2"),
    ("mod -7.5e0 2", "-1.5e0"),
    ("mod 7 -2", "1"),
    ("mod 7 0", None),
    (f"unaryMinus {typed('1.5', 'float')}", typed("-1.5", "float")),
    (f"divide {typed('1.5', 'float')} 0", typed("INF", "float")),
    (f"multiply {typed('1.1', 'float')} 3", typed("3.3000002", "float")),
    (f"multiply {typed('1e-20', 'float')} {typed('1e-20', 'float')}", typed("1e-40", "float")),
    ("multiply '1/3'^^owl:rational 3", "1"),
    ("divide '1/3'^^owl:rational 2", "'1/6'^^owl:rational"),
    ("round -0.2e0", "-0e0"),
    (f"pow 1 {10**400}", "1"),
    (f"stringConcat 'a' {typed('0.1', 'float')} ' ' 1e6 ' ' 2e0", "'a0.1 1.0E6 2'"),
    ("substring 'hello' 2.5", "'llo'"),
    ("substring 'hello' 0 2.5", "'he'"),
    ("translate 'abc' 'aa' 'XY'", "'Xbc'"),
    ("replace 'abc' 'b' '$1'", "'ac'"),
    ("replace 'a_b+' '\\\\w' 'x'", "'x_xx'"),
    ("tokenize 'a;a' '(;)'", "'a'"),
    ("normalizeSpace '\\u00a0a'", "'\\u00a0a'"),
    (f"subtractTimes {typed('12:00:00.25', 'time')} {typed('12:00:03', 'time')}", typed("-PT2.75S", "duration")),
    (
        f"addYearMonthDurationToDate {typed('-0044-03-15', 'date')} {typed('P100Y', 'duration')}",
        typed("0056-03-15", "date"),
    ),
    (
        f"addDayTimeDurationToTime {typed('23:00:00.1234567+02:00', 'time')} {HOURS}",
        typed("00:00:00.1234567+02:00", "time"),
    ),
    (f"multiplyDayTimeDuration {HOURS} 0.1e0", typed("PT2H30M", "duration")),
]
TESTS = [
    ("notEqual 1 'one'", True),
    ("lessThan 1 1.5e0", True),
    (f"lessThanOrEqual {typed('0.1', 'float')} 0.1", True),
    (f"greaterThan {MONTH} {HOURS}", True),
    (f"greaterThanOrEqual {typed('NaN', 'double')} 1", False),
    (f"lessThan {NOON} {typed('2021-01-01T00:00:00Z', 'dateTime')}", True),
    (f"lessThan {typed('1999', 'gYear')} {typed('12000', 'gYear')}", True),
    ("stringEqualIgnoreCase 'ab' 'AB'", True),
    ("contains 'abc' 'B'", False),
    ("containsIgnoreCase 'abc' 'B'", True),
    ("startsWith 'abc' 'a'", True),
    ("endsWith 'abc' 'a'", False),
    ("matches 'moon' '(.)\\\\1'", True),
    ("multiply 12e0 3 4", True),
    (f"startsWith {typed('urn:a', 'anyURI')} 'urn:'", True),
    ("lessThan '1/3'^^owl:rational 0.33333e0", False),
]


def test_every_built_in_is_tried():
    assert {call.split()[0] for call, _ in (*FUNCTIONS, *TESTS)} == ARITIES.keys()


@pytest.mark.parametrize(("call", "expected"), FUNCTIONS)
def test_a_function_binds_its_first_argument(load, call, expected):
    name, first, *rest = call.split()
    kb = load(f":a :d {first} . " + rule(f":d :x :v, swrlb:{name} :z :v {' '.join(rest)}", ":e :x :z"))
    assert len(answers(kb, "SELECT ?z { :a :e ?z }")) == bool(expected)
    assert not expected or kb.query(f"ASK {{ :a :e {expected} }}"), kb.query("SELECT ?z { :a :e ?z }").terms


@pytest.mark.parametrize(("call", "holds"), TESTS)
def test_a_built_in_tests(load, call, holds):
    name, first, *rest = call.split()
    kb = load(f":a :d {first} . " + rule(f":d :x :v, swrlb:{name} :v {' '.join(rest)}", ":X :x"))
    assert members(kb, ":X") == ({"a"} if holds else set())


def test_a_computed_float_has_its_shortest_spelling(load):
    kb = load(f":a :d {typed('1.1', 'float')} . " + rule(":d :x :v, swrlb:multiply :z :v 3", ":e :x :z"))
    assert answers(kb, "SELECT (STR(?z) AS ?text) { :a :e ?z }") == {"3.3000002"}


def test_a_pattern_has_the_word_characters_of_xml_schema(load):
    word = "[ owl:onDatatype xsd:string ; owl:withRestrictions ([ xsd:pattern '\\\\w+' ]) ]"
    assert members(load(f"{some(':d', word)} rdfs:subClassOf :X . :a :d 'a+b' . :b :d 'a_b' ."), ":X") == {"a"}


def test_a_date_is_taken_apart(load):
    kb = load(f":a :d {DAY} . " + rule(":d :x :v, swrlb:date :v :y :z :w, swrlb:subtract :u 2026 :y", ":age :x :u"))
    assert answers(kb, "SELECT ?n { :a :age ?n }") == {"6"}


AREA = rule(":w :x :v, :h :x :w, swrlb:multiply :z :v :w", ":area :x :z")
LARGE = "[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 10 ]) ]"
CASES = f"""{AREA} {some(":area", LARGE)} rdfs:subClassOf :Large . :h a owl:FunctionalProperty .
    :a :w 3 ; a {union(restriction(":h", hasValue=4), restriction(":h", hasValue=5))} .
    :b :w 3 ; a {union(restriction(":h", hasValue=2), restriction(":h", hasValue=5))} ."""


@pytest.mark.parametrize("without", [[], ["tableau"], ["solver"], ["tableau", "hermit", "fragment"]])
def test_computed_values_meet_facets_by_cases_in_every_stage(load, without):
    kb = load(CASES, without=without)
    assert (members(kb, ":Large"), answers(kb, "SELECT * { ?x :area ?z }")) == ({"a"}, set())


def test_built_ins_are_explained_and_encoded(load):
    kb, query = load(CASES, ":c :w 2 ; :h 7 ."), "SELECT ?x { ?x a :Large }"
    assert any("multiply(" in statement.text for statement in kb.explain(query, [":a"]).justifications[0])
    assert shown_by_clingo(kb.encode("solver", query), "--enum-mode=cautious", "--models=0") == {"a", "c"}
    assert len(shown_by_clingo(kb.encode("lower", "SELECT ?z { :c :area ?z }"))) == 1
    assert not kb.encode("lower", query, data=False).complete


def test_computed_values_feed_rules_keys_functional_properties_and_joins(load):
    double = rule(":area :x :v, swrlb:add :z :v :v", ":twice :x :z")
    kb = load(f"{AREA} {double} owl:Thing owl:hasKey (:twice) . :a :w 3 ; :h 4 ; a :A . :b :w 2 ; :h 6 .")
    assert members(kb, ":A") == {"a", "b"}
    assert answers(kb, "SELECT ?x { VALUES ?z { 24.0 } ?x :twice ?z }") == {"a", "b"}
    assert load(f"{AREA} :area a owl:FunctionalProperty . :a :w 3 ; :h 4 ; :area 13 .").check() is False


@pytest.mark.parametrize("step", ["add :z :v 1", "multiply :z :v :v"])
def test_a_rule_that_never_stops_is_named(load, step, monkeypatch):
    monkeypatch.setattr("pagoda_asp.bounds.calculating.MOST_ROUNDS", 30)
    result = load(":a :count 2 . " + rule(f":count :x :v, swrlb:{step}", ":count :x :z")).query(
        "SELECT * { :a :count ?n }"
    )
    assert len(result) > 10
    assert "the rule for count in " in result.reasons[0]


def test_a_recursion_that_ends_is_complete(load):
    chain = " ".join(f":n{n} :next :n{n + 1} ." for n in range(50))
    kb = load(f":n0 :depth 0 . {chain}" + rule(":depth :x :v, :next :x :y, swrlb:add :z :v 1", ":depth :y :z"))
    assert answers(kb, "SELECT ?d { :n50 :depth ?d }") == {"50"}


def test_a_class_whose_members_would_make_a_rule_fire(load):
    kb = load(
        f":o :d 5 . :A rdfs:subClassOf {restriction(':r', hasValue=':o')}, {restriction(':r', allValuesFrom=':B')} .",
        f"{some(':r', ':C')} rdfs:subClassOf :D . " + rule(":B :x, :d :x :v, swrlb:greaterThan :v 1", ":C :x"),
    )
    assert answers(kb, "SELECT ?c { :A rdfs:subClassOf ?c }") == {"A", "D", "Thing"}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (rule(":A :x", ":B :x").replace("swrl:Imp", "swrl:Imp ; rdfs:label 'R1' ; <http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled> false"), "`R1` is switched off"),
        (rule(":A :x", "swrlb:select :x").replace("swrlb:select", "<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select>"), "SQWRL"),
    ],
)  # fmt: skip
def test_a_disabled_rule_and_a_query_are_no_axioms(load, text, warning):
    kb = load(":a a :A . " + text)
    assert (members(kb, ":B"), [warning in each for each in kb.warnings]) == (set(), [True])


def test_same_as_and_different_from_are_property_atoms(load):
    rules = rule(":r :x :y, owl:differentFrom :x :y", ":X :x") + rule(":s :x :y", "owl:sameAs :x :y")
    assert members(load(f":a :r :b ; owl:differentFrom :b ; :s :c . :d :r :b . {rules}"), ":X") == {"a", "c"}


def between(datatype, low, high=None):
    facets = f"[ xsd:minInclusive {typed(low, datatype)} ]" + f"[ xsd:maxExclusive {typed(high, datatype)} ]" * bool(
        high
    )
    return some(":d", f"[ owl:onDatatype xsd:{datatype} ; owl:withRestrictions ({facets}) ]")


@pytest.mark.parametrize(
    ("datatype", "values"),
    [
        ("date", ["1999-12-31", "2020-01-01", "2020-02-29Z", "12020-01-01"]),
        ("time", ["00:10:00Z", "01:00:00Z", "05:00:00+02:00", "23:00:00Z"]),
        ("gYear", ["-0044", "1066", "1500Z", "2020"]),
        ("gYearMonth", ["2019-12", "2020-01", "2020-06", "2021-01"]),
        ("duration", ["-P1D", "P1M", "P40D", "P1Y"]),
    ],
)
def test_dates_and_durations_meet_facets(load, datatype, values):
    facts = " ".join(f":n{place} :d {typed(value, datatype)} ." for place, value in enumerate(values))
    assert members(load(f"{facts} {between(datatype, values[1], values[3])} rdfs:subClassOf :X ."), ":X") == {
        "n1",
        "n2",
    }


@pytest.mark.parametrize(
    ("datatype", "low", "middle", "high"),
    [("date", "2019-01-01", "2020-01-01", "2020-01-02"), ("gYear", "1900", "1950", "1990"), ("time", "01:00:00", "02:00:00", "03:00:00")],
)  # fmt: skip
def test_an_unnamed_date_is_in_every_wider_range(load, datatype, low, middle, high):
    kb = load(
        f":a a {between(datatype, middle, high)} .",
        f"{between(datatype, low)} rdfs:subClassOf :X . {between(datatype, high)} rdfs:subClassOf :Y .",
    )
    assert (members(kb, ":X"), members(kb, ":Y")) == ({"a"}, set())


@pytest.mark.parametrize(
    "text",
    [
        f":a :d {typed('P30D', 'duration')} . {between('duration', 'P1M')} rdfs:subClassOf :X .",
        f":a :d {typed('2020-01-31Z', 'date')} . " + rule(f":d :x :v, swrlb:lessThan :v {DAY}", ":X :x"),
    ],
)
def test_values_without_an_order_are_admitted(load, text):
    result = load(text).query("SELECT ?x { ?x a :X }")
    assert (len(result), "no order" in result.reasons[0]) == (0, True)
