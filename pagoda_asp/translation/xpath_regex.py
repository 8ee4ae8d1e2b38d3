"""Regular expressions in XPath's dialect. They stop at a deadline, which Python's own `re` cannot."""

import re
from functools import lru_cache
from typing import Any

from ..control.deadlines import Deadline
from ..model.datatypes import python_pattern
from ..model.errors import LimitError

_FLAGS = {"i": re.IGNORECASE, "s": re.DOTALL, "m": re.MULTILINE, "x": 0, "q": 0}


@lru_cache(maxsize=256)
def _compiled(pattern: str, flags: str) -> Any:
    """None if the pattern or a flag is invalid."""
    import regex
    from elementpath.regex import RegexError

    if not _FLAGS.keys() >= set(flags):
        return None
    options = sum(_FLAGS[flag] for flag in set(flags))
    if "q" in flags:
        return regex.compile(regex.escape(pattern), options & re.IGNORECASE)
    if "x" in flags:
        pattern = re.sub(r"(\[(?:\\.|[^\\\]])*\])|[ \t\r\n]", lambda found: found[1] or "", pattern)
    try:
        return regex.compile(python_pattern(pattern, flags=options, xsd_version="1.1"), options)
    except (RegexError, regex.error, IndexError, OverflowError):
        return None


def is_valid(pattern: str, flags: str = "") -> bool:
    return _compiled(pattern, flags) is not None


def _limited(method: Any, deadline: Deadline, *arguments: Any) -> Any:
    try:
        return method(*arguments, timeout=min(deadline.remaining, 1e6) or 1e-6)
    except TimeoutError:
        raise LimitError("the time limit was reached") from None


def matches(deadline: Deadline, text: str, pattern: str, flags: str = "") -> bool | None:
    compiled = _compiled(pattern, flags)
    return None if compiled is None else bool(_limited(compiled.search, deadline, text))


def replaced(deadline: Deadline, text: str, pattern: str, replacement: str, flags: str = "") -> str | None:
    """None if an argument is invalid, or if the pattern matches the empty string."""
    compiled = _compiled(pattern, flags)
    if compiled is None or compiled.search(""):
        return None
    if "q" in flags:
        return str(_limited(compiled.sub, deadline, lambda _: replacement, text))
    if not re.fullmatch(r"(?s)(?:[^\\$]|\\[\\$]|\$[0-9])*", replacement):
        return None

    def expanded(found: Any) -> str:
        def piece(reference: re.Match[str]) -> str:
            if reference[1]:
                return reference[1]
            digits, rest = reference[2], ""
            while len(digits) > 1 and int(digits) > compiled.groups:  # the last digits are then plain text
                digits, rest = digits[:-1], digits[-1] + rest
            return ((found[int(digits)] or "") if int(digits) <= compiled.groups else "") + rest

        return re.sub(r"\\(.)|\$([0-9]{1,9})", piece, replacement)

    return str(_limited(compiled.sub, deadline, expanded, text))


def tokens(text: str, pattern: str, flags: str = "") -> list[str] | None:
    """The texts between the matches. None if an argument is invalid, or if the pattern matches the empty string."""
    compiled = _compiled(pattern, flags)
    if compiled is None or compiled.search(""):
        return None
    return list(compiled.split(text)[:: compiled.groups + 1]) if text else []
