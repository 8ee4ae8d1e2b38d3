"""The built-ins beside elementpath, on the arguments that it computes rightly with."""

import random

import pytest
from elementpath import ElementPathError, XPathContext
from elementpath.xpath30 import XPath30Parser
from generator import seeds

from pagoda_asp.model.terms import literal, xsd
from pagoda_asp.model.values import value_of
from pagoda_asp.translation.built_in_values import computed

CALLS = [
    *((name, f"{{}} {sign} {{}}", "decimal decimal", "decimal") for name, sign in (("add", "+"), ("subtract", "-"), ("multiply", "*"), ("mod", "mod"))),
    *((name, f"{{}} {sign} {{}}", "double decimal", "double") for name, sign in (("add", "+"), ("multiply", "*"), ("divide", "div"))),
    *((name, f"{name}({{}})", "decimal", "decimal") for name in ("abs", "ceiling", "floor", "round")),
    ("roundHalfToEven", "round-half-to-even({}, {})", "decimal integer", "decimal"),
    ("substring", "substring({}, {}, {})", "string integer integer", "string"),
    ("substringBefore", "substring-before({}, {})", "string string", "string"),
    ("substringAfter", "substring-after({}, {})", "string string", "string"),
    ("normalizeSpace", "normalize-space({})", "string", "string"),
    ("contains", "contains({}, {})", "string string", "boolean"),
    ("subtractDates", "{} - {}", "date date", "duration"),
    ("subtractTimes", "{} - {}", "time time", "duration"),
    ("subtractDateTimesYieldingDayTimeDuration", "{} - {}", "dateTime dateTime", "duration"),
    ("addYearMonthDurationToDateTime", "{} + {}", "dateTime yearMonthDuration", "dateTime"),
    ("subtractYearMonthDurationFromDate", "{} - {}", "date yearMonthDuration", "date"),
    ("addDayTimeDurationToDateTime", "{} + {}", "dateTime dayTimeDuration", "dateTime"),
    ("subtractDayTimeDurationFromDate", "{} - {}", "date dayTimeDuration", "date"),
    ("addDayTimeDurationToTime", "{} + {}", "time dayTimeDuration", "time"),
    ("multiplyYearMonthDuration", "{} * {}", "yearMonthDuration integer", "duration"),
    ("multiplyDayTimeDuration", "{} * {}", "dayTimeDuration integer", "duration"),
]  # fmt: skip


def spelling(datatype, draw):
    sign, zone = draw.choice(["", "-"]), draw.choice(["Z", "+05:30", "-11:00"])
    day = f"{draw.randint(1999, 2001)}-{draw.choice(['01-31', '02-28', '03-30', '12-01'])}"
    time = f"{draw.randint(0, 23):02}:{draw.randint(0, 59):02}:07"
    return {
        "integer": str(draw.randint(-1, 4)),
        "decimal": f"{sign}{draw.randint(0, 30)}.{draw.choice([5, 25, 125])}",
        "double": f"{sign}{draw.randint(1, 99)}e-1",
        "string": "".join(draw.choices("ab ", k=draw.randint(0, 5))),
        "date": day + zone,
        "time": time + zone,
        "dateTime": f"{day}T{time}{zone}",
        "yearMonthDuration": f"{sign}P{draw.randint(0, 30)}M",
        "dayTimeDuration": f"{sign}PT{draw.randint(0, 5000)}M",
    }[datatype]


@pytest.mark.parametrize("seed", seeds(5))
def test_built_ins_compute_what_xpath_does(seed):
    draw, parser = random.Random(seed), XPath30Parser(xsd_version="1.1")
    for name, expression, datatypes, result in CALLS:
        arguments = [(spelling(datatype, draw), datatype) for datatype in datatypes.split()]
        call = expression.format(*(f"xs:{datatype}('{text}')" for text, datatype in arguments))
        try:
            expected = [value_of(literal(parser.parse(f"string({call})").evaluate(XPathContext(item=1)), xsd[result]))]
        except ElementPathError:
            expected = []
        assert computed(name, [value_of(literal(text, xsd[datatype])) for text, datatype in arguments]) == expected, (
            call
        )
