"""SPARQL's operators and functions on terms. None is an error, and `NotImplemented` leaves a row to pyoxigraph."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any
from urllib.parse import urljoin

from ...control.deadlines import Deadline
from ...model.terms import Literal, Term, iri, is_blank, is_literal, literal, parse_literal, rdf, xsd
from ...translation import xpath_regex
from ..parsing.tree import Call, Select, expressions_in, nested
from .arithmetic import RANKS, calculate, integer, number_of, promoted
from .borrowed import computed

TRUE, FALSE = literal("true", xsd.boolean), literal("false", xsd.boolean)
_COMPARISONS = {"=": operator.eq, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_SEARCHES = {"CONTAINS": str.__contains__, "STRSTARTS": str.startswith, "STRENDS": str.endswith}
_TIMES = {xsd.date, xsd.dateTime}


def apply(name: str, rows: Sequence[Sequence[Term]], base: str | None, deadline: Deadline) -> list[Term | None]:
    """The function's value for each row of arguments."""
    own = _own(name, base, deadline)
    results = [own(*row) for row in deadline.checking(rows)] if own else [NotImplemented] * len(rows)
    left = [place for place, result in enumerate(results) if result is NotImplemented]
    if left:
        for place, result in zip(left, computed(_template(name, len(rows[0])), [rows[p] for p in left]), strict=True):
            results[place] = result
    return [TRUE if result is True else FALSE if result is False else result for result in results]


def truth(term: Term) -> bool | None:
    """The effective Boolean value."""
    if not is_literal(term):
        return None
    lexical, datatype, _ = parse_literal(term)
    if datatype == xsd.boolean:
        return lexical in ("true", "1")
    if datatype in RANKS:
        number = number_of(term)
        return bool(number and number.value and number.value == number.value)
    return bool(lexical) if datatype in (xsd.string, rdf.langString) else None


def text_of(term: Term) -> str | None:
    """What STR gives."""
    return None if is_blank(term) else parse_literal(term).lexical if is_literal(term) else term[1:-1]


def invalid_patterns(select: Select) -> Iterator[str]:
    """A message for each regular expression in the query's text that makes its function an error on every row."""
    for call in (expression for element in nested(select) for expression in expressions_in(element)):
        if isinstance(call, Call) and call.name in ("REGEX", "REPLACE"):
            given = (call.arguments[1], *call.arguments[2 if call.name == "REGEX" else 3 :])
            texts = [parse_literal(term).lexical for term in given if isinstance(term, str) and is_literal(term)]
            if len(texts) == len(given) and not xpath_regex.is_valid(*texts):
                shown = " with the flags ".join(map(repr, texts))
                yield f"{shown} is no regular expression of XPath, so {call.name} has no value. It has no \\b or (?i)."


def _template(name: str, arity: int) -> str:
    if name == "=":  # times with and without a zone may be neither equal nor unequal
        is_time = f"DATATYPE(?a0) = DATATYPE(?a1) && DATATYPE(?a0) IN ({', '.join(sorted(_TIMES))})"
        return f"IF({is_time} && !sameTerm(?a0, ?a1), !(?a0 < ?a1 || ?a0 > ?a1), ?a0 = ?a1)"
    arguments = [f"?a{place}" for place in range(arity)]
    if name[0].isalpha() or name[1:2].isalpha():
        return f"{name}({', '.join(arguments)})"
    return f" {name} ".join(arguments) if arity > 1 else name + arguments[0]


def _own(name: str, base: str | None, deadline: Deadline) -> Callable[..., Any] | None:
    if name in _COMPARISONS:
        return partial(_compare, name)
    if name in ("+", "-", "*", "/"):
        return partial(_calculate, name)
    if name in _SEARCHES:
        return partial(_search, _SEARCHES[name])
    if name in ("IRI", "URI"):
        return partial(_iri, base)
    if name in ("REGEX", "REPLACE"):
        return partial(_regex if name == "REGEX" else _replace, deadline)
    return _PLAIN.get(name)


def _string(term: Term) -> Literal | None:
    """A string, with or without a language."""
    return parse_literal(term) if is_literal(term) and term[-1] != ">" else None


def _simple(term: Term) -> str | None:
    return parse_literal(term).lexical if term[-1] == '"' else None


def _compare(sign: str, left: Term, right: Term) -> Any:
    if not (is_literal(left) and is_literal(right)):
        return left == right if sign == "=" else None
    if left[-1] == right[-1] == '"':
        return _COMPARISONS[sign](parse_literal(left).lexical, parse_literal(right).lexical)
    one, other = number_of(left), number_of(right)
    return bool(_COMPARISONS[sign](*promoted(one, other))) if one and other else NotImplemented


def _calculate(sign: str, *operands: Term) -> Any:
    numbers = [number for number in map(number_of, operands) if number]
    if len(numbers) < len(operands):
        return NotImplemented  # dates and durations
    if len(numbers) == 1:
        sign, numbers = "*", [numbers[0], integer(-1 if sign == "-" else 1)]
    result = calculate(sign, *numbers)
    return result and result.term


def _search(test: Callable[[str, str], bool], whole: Term, part: Term) -> bool | None:
    one, other = _string(whole), _string(part)
    return test(one.lexical, other.lexical) if one and other and other.language in ("", one.language) else None


def _iri(base: str | None, term: Term) -> Term | None:
    text = _simple(term)
    if text is None:
        return term if term[0] == "<" else None
    if not re.match(r"[A-Za-z][\w+.-]*:", text):
        text = urljoin(base, text) if base else ""
    return f"<{text}>" if ":" in text and iri(text) == f"<{text}>" else None


def _regex(deadline: Deadline, term: Term, *options: Term) -> bool | None:
    text, given = _string(term), [option for option in map(_simple, options) if option is not None]
    return xpath_regex.matches(deadline, text.lexical, *given) if text and len(given) == len(options) else None


def _replace(deadline: Deadline, term: Term, *options: Term) -> Term | None:
    text, given = _string(term), [option for option in map(_simple, options) if option is not None]
    if text is None or len(given) < len(options):
        return None
    result = xpath_regex.replaced(deadline, text.lexical, *given)
    return None if result is None else literal(result, language=text.language)


def _str(term: Term) -> Term | None:
    text = text_of(term)
    return None if text is None else literal(text)


def _strdt(term: Term, datatype: Term) -> Term | None:
    text = _simple(term)
    return None if text is None or datatype[0] != "<" or datatype == rdf.langString else literal(text, datatype)


_PLAIN: dict[str, Callable[..., Any]] = {
    "STR": _str,
    "STRDT": _strdt,
    "LANG": lambda term: literal(parse_literal(term).language) if is_literal(term) else None,
    "DATATYPE": lambda term: parse_literal(term).datatype if is_literal(term) else None,
    "ISIRI": lambda term: term[0] == "<",
    "ISURI": lambda term: term[0] == "<",
    "ISBLANK": is_blank,
    "ISLITERAL": is_literal,
    "ISNUMERIC": lambda term: number_of(term) is not None,
    xsd.string: lambda term: NotImplemented if is_literal(term) else _str(term),
}
