"""The functions on strings and dates, and the casts, which pyoxigraph computes for us."""

import re
from collections.abc import Sequence
from typing import Any

import pyoxigraph

from ...model.terms import Term, is_literal, literal, parse_literal
from .arithmetic import FLOAT, number_of, too_large


def computed(template: str, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    """The value of an expression over ?a0, ?a1 and so on for each row of literals. None stands for an error."""
    results: list[Term | None] = [None] * len(rows)
    usable = [(place, row) for place, row in enumerate(rows) if all(map(is_literal, row))]
    if not usable:
        return results
    for term in {term for _, row in usable for term in row if term[-1] == ">"}:
        _check_size(term)
    variables = " ".join(f"?a{place}" for place in range(len(rows[0])))
    listed = " ".join(f"({place} {' '.join(row)})" for place, row in usable)
    try:
        found: Any = pyoxigraph.Store().query(
            f"SELECT ?n ({template} AS ?v) {{ VALUES (?n {variables}) {{ {listed} }} }}"
        )
    except SyntaxError:  # some literal has a sloppy datatype or language tag
        half = len(rows) // 2
        return [*computed(template, rows[:half]), *computed(template, rows[half:])] if half else results
    for place, value in found:
        if value is not None:
            results[int(place.value)] = literal(value.value, f"<{value.datatype.value}>", value.language or "")
    return results


def _check_size(term: Term) -> None:
    """pyoxigraph would take a number that it cannot hold for no number, and that could give a false row."""
    number = number_of(term) if re.search(r"\d{19}", term) else None
    if number and number.rank < FLOAT and not pyoxigraph.Store().query(f"ASK {{ FILTER isNumeric({term}) }}"):
        raise too_large(parse_literal(term).lexical)
