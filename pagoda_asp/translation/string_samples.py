"""Strings that match an XML Schema pattern."""

import itertools
import re
import string
from typing import Any

from ..model.datatypes import compile_pattern

_MOST = 4096
_ALPHABET = string.ascii_letters + string.digits + string.punctuation + " "


def pattern_samples(pattern: str) -> tuple[list[str], bool]:
    """Some strings that may match, and whether every string that matches is among them."""
    is_whole = True

    def cut(strings: Any) -> list[str]:
        nonlocal is_whole
        kept = list(itertools.islice(strings, _MOST + 1))
        is_whole &= len(kept) <= _MOST
        return kept[:_MOST]

    def concatenations(parts: list[list[str]]) -> list[str]:
        return cut(map("".join, itertools.product(*parts)))

    def expand(nodes: Any) -> list[str]:
        return concatenations([expand_one(kind.name, argument) for kind, argument in nodes])

    def expand_one(kind: str, argument: Any) -> list[str]:
        nonlocal is_whole
        if kind == "LITERAL":
            return [chr(argument)]
        if kind in ("AT", "ASSERT_NOT"):  # the anchors that the translation adds
            return [""]
        if kind == "SUBPATTERN":
            return expand(argument[-1])
        if kind == "BRANCH":
            return cut(text for branch in argument[1] for text in expand(branch))
        if kind == "MAX_REPEAT" and argument[0] <= _MOST:
            low, high, unit = argument[0], argument[1], expand(argument[2])
            is_whole &= high <= low + 32
            return cut(t for n in range(low, min(high, low + 32) + 1) for t in concatenations([unit] * n))
        if kind == "IN" and all(item.name in ("LITERAL", "RANGE") for item, _ in argument):
            spans = [span if isinstance(span, tuple) else (span, span) for _, span in argument]
            return cut(chr(code) for low, high in spans for code in range(low, high + 1))
        is_whole = False
        return list(string.digits if "DIGIT" in str(argument) else _ALPHABET)

    return expand(re._parser.parse(compile_pattern(pattern).pattern)), is_whole  # type: ignore[attr-defined]
