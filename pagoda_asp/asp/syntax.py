"""clingo's syntax. A user's text reaches it only as an escaped string, or reduced to letters and digits."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from ..model.rules import BOTTOM, EQUAL, Argument, Atom, Predicate, Rule
from ..model.terms import local_name

_PACKAGE = Path(__file__).resolve().parent.parent
ENCODINGS = _PACKAGE / "encodings" if (_PACKAGE / "encodings").is_dir() else _PACKAGE.parent / "encodings"
"""A wheel has the folder inside the package, and a checkout beside it."""


def print_argument(argument: Argument) -> str:
    return argument.upper() if isinstance(argument, str) else str(argument)


def print_atom(name: str, arguments: Iterable[Argument]) -> str:
    return print_call(name, map(print_argument, arguments))


def print_call(name: str, terms: Iterable[object]) -> str:
    listed = ",".join(map(str, terms))
    return f"{name}({listed})" if listed else name


def print_string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\0", "") + '"'


def print_comment(text: str) -> str:
    return "\n".join(f"% {line}".rstrip() for line in text.splitlines())


def print_rule(rule: Rule, atom: Callable[[Atom], str], head: str | None = None, also: Iterable[str] = ()) -> str:
    """`head` replaces the rule's own, and `also` adds to its body."""
    body = [*also, *map(atom, rule.body), *(f"not {atom(negated)}" for negated in rule.unless)]
    head = "; ".join(map(atom, rule.head)) if head is None else head
    return f"{head} :- {', '.join(body)}.".lstrip() if body else f"{head}."


@cache
def encoding(name: str) -> str:
    return (ENCODINGS / f"{name}.lp").read_text(encoding="utf-8")


@cache
def _words(name: str) -> list[str]:
    return re.findall(r"\b[a-z]\w*(?=[(/])", encoding(name))


class Names:
    """A readable name for each predicate, different from every other and from those that the encodings use."""

    def __init__(self, fixed: dict[Predicate, str] | None = None) -> None:
        self._names: dict[Predicate, str] = {}
        files = ("equality", "top", "chase", "tracking", "witness")
        self._taken = {"not", "answer", "candidate", "unnamed", "unfiltered"}
        self._taken.update(word for file in files for word in _words(file))
        self.fix({BOTTOM: "clash", EQUAL: "equal"} | (fixed or {}))

    def fix(self, names: dict[Predicate, str]) -> None:
        """Give predicates the names that they have in an encoding."""
        self._names |= names
        self._taken.update(names.values())

    def items(self) -> list[tuple[Predicate, str]]:
        return list(self._names.items())

    def __call__(self, predicate: Predicate) -> str:
        if predicate not in self._names:
            stem = _identifier(predicate)
            name = next(n for i in range(1, len(self._taken) + 2) if (n := stem + f"_{i}" * (i > 1)) not in self._taken)
            self._names[predicate] = name
            self._taken.add(name)
        return self._names[predicate]


def _identifier(predicate: Predicate) -> str:
    *roles, kind = predicate.kind.split()
    roles += {"name": ["is"], "nominal": ["equals"], "range": ["in"], "instance": ["instance"]}.get(kind, [])
    text = " ".join([*roles, local_name(predicate.name) if predicate.name[0] in '<"_' else predicate.name])
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).encode("ascii", "ignore").decode()
    words = "_".join(re.findall(r"[a-z0-9]+", text.lower()))[:80]
    return words if words[:1].isalpha() else f"p_{words}"
