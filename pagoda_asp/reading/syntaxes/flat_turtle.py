"""A short cut for Turtle and N-Triples without brackets, as large data is written.

pyoxigraph makes four Python objects for each triple. Here the text is split into words, each distinct word is read
once, and the grammar is checked on arrays. Whatever is in any way unusual is left to pyoxigraph.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
import pyoxigraph

from ...model.packed_terms import PackedTerms
from ...model.rows import Column, Rows, beside
from ...model.terms import Term, rdf
from .encoded import Part, text_of

_SLICE = 1 << 18  # bytes that are split at a time
_WORD = re.compile(rb'"(?:[^"\\\n]++|\\.)*+"[^ \t\r\n]*+|#[^\r\n]*+|[^ \t\r\n]++')
_OPEN_WORD = re.compile(rb'\n(?:#|"(?:[^"\\\n]++|\\.)*+(?!"))')
_NOT_FLAT = re.compile(rb'\s[\[({]|"""')
_READY = rb'<[A-Za-z][A-Za-z0-9+.-]*+:[^\x00-\x20<>"{}|^`\\]*+>|"[^"\\\x00-\x1f\x7f\xef]*+"'
_NOT_READY = re.compile(rb"\n(?!(?:%s)\n)(?=.)" % _READY)
"""Finds, among lines, those that are not their own N-Triples text."""
_ONE_TERM = re.compile(
    rb'(?:"(?:[^"\\]|\\.)*"(?:@[A-Za-z][A-Za-z0-9-]*|\^\^(?=.)|\Z))?(?:<[^<>]*>|[^\s<>"\'#;,()\[\]{}^~|@]*)'
)

_TERM, _COMMA, _SEMICOLON, _DOT, _NOTHING = range(5)
_SIGNS = {b",": _COMMA, b";": _SEMICOLON, b".": _DOT}


def read_flat(text: bytes, header: bytes, base: str, blank: Callable[[str], Term]) -> Part | None:
    """The triples of whole statements, with the directives of the `header` in force. None if this cannot read them."""
    if _NOT_FLAT.search(text, 0, _SLICE // 8):
        return None
    words, sequence = _words(text)
    joined = b"\n".join([b"", *words, b""])
    if not joined.isascii() and joined.decode(errors="ignore").encode() != joined:
        return None
    starts = np.cumsum(np.fromiter(map(len, words), np.int64, len(words)) + 1)
    others = np.searchsorted(starts, [found.start() for found in _NOT_READY.finditer(joined)], "right").tolist()
    is_term, sign_after = np.ones(len(words), dtype=bool), np.full(len(words), _NOTHING, dtype=np.int8)
    is_verb = np.zeros(len(words), dtype=bool)
    waiting = []
    for place in others:
        word = words[place]
        if word[:1] != b"#" and word[-1:] in _SIGNS:
            word, sign_after[place] = word[:-1], _SIGNS[word[-1:]]
        is_term[place], is_verb[place] = word[:1] not in b"#", word == b"a"
        words[place] = rdf.type.encode() if is_verb[place] else word
        if is_term[place]:
            waiting.append(place)
    terms = _terms([words[place] for place in waiting], header, base, blank)
    triples = _triples(sequence, is_term, sign_after)
    if terms is None or triples is None:
        return None
    for place, term in zip(waiting, terms, strict=True):
        words[place] = term.encode()
    packed, number = _packed(words, is_term, waiting)
    first = packed.ends(0)[number]
    is_wrong = (
        (first[triples[:, 0]] == ord('"'))
        | (first[triples[:, 1]] != ord("<"))
        | is_verb[triples[:, 0]]
        | is_verb[triples[:, 2]]
    )
    return None if is_wrong.any() else Part(packed, number[triples])


def _words(text: bytes) -> tuple[list[bytes], Column]:
    """The distinct words, and the text as their numbers. Most data can be split at spaces, which is much quicker."""
    if b"\v" not in text and b"\f" not in text and not _has_open_words(text[: _SLICE // 8].split()[:-1]):
        words, sequence = _numbered(text, bytes.split)
        if not _has_open_words(words):
            return words, sequence
    return _numbered(text, _WORD.findall)


def _has_open_words(words: Sequence[bytes]) -> bool:
    """Whether one of them starts a comment, or a string that it does not end."""
    return bool(_OPEN_WORD.search(b"\n".join([b"", *words])))


def _numbered(text: bytes, split: Callable[[bytes], list[bytes]]) -> tuple[list[bytes], Column]:
    numbers: defaultdict[bytes, int] = defaultdict(itertools.count().__next__)
    parts, start = [np.empty(0, np.int32)], 0
    while start < len(text):
        end = text.find(b"\n", start + _SLICE) + 1 or len(text)
        found = split(text[start:end])
        parts.append(np.fromiter(map(numbers.__getitem__, found), np.int32, len(found)))
        start = end
    return list(numbers), np.concatenate(parts)


def _terms(words: Sequence[bytes], header: bytes, base: str, blank: Callable[[str], Term]) -> list[Term] | None:
    """pyoxigraph's reading of each word, if each is one term."""
    if not all(map(_ONE_TERM.fullmatch, words)):
        return None
    document = header + b"".join(b"\n<u:s> <u:p> %s ." % word for word in words)
    try:
        nodes = [
            quad.object for quad in pyoxigraph.parse(document, pyoxigraph.RdfFormat.TURTLE, base_iri=base, lenient=True)
        ]
    except SyntaxError:
        return None
    if len(nodes) != len(words):
        return None
    return [blank(node.value) if type(node) is pyoxigraph.BlankNode else text_of(node) for node in nodes]


def _packed(words: Sequence[bytes], is_term: Column, rewritten: Sequence[int]) -> tuple[PackedTerms, Column]:
    """The distinct terms, and the number of each word's. Only a rewritten word can be the same as another."""
    first: Column = np.arange(len(words))
    respelt = {words[place] for place in rewritten}
    seen: dict[bytes, int] = {}
    for place in np.flatnonzero(np.fromiter(map(respelt.__contains__, words), bool, len(words)) & is_term).tolist():
        first[place] = seen.setdefault(words[place], place)
    is_kept = is_term & (first == np.arange(len(words)))
    numbers = np.maximum(np.cumsum(is_kept, dtype=np.int32) - 1, 0)
    return PackedTerms.of(list(itertools.compress(words, is_kept.tolist()))), numbers[first]


def _triples(sequence: Column, is_term: Column, sign_after: Column) -> Rows | None:
    """Three terms follow a dot, two a semicolon and one a comma. A semicolon may also be followed by none."""
    kinds = np.column_stack([np.where(is_term, _TERM, _NOTHING).astype(np.int8), sign_after])[sequence].ravel()
    kinds = kinds[kinds != _NOTHING]
    terms, places = sequence[is_term[sequence]], np.flatnonzero(kinds != _TERM)
    if not len(places) or places[-1] != len(kinds) - 1 or kinds[-1] != _DOT:
        return None
    signs, counts = kinds[places], np.diff(places, prepend=-1) - 1
    before = np.concatenate([[_DOT], signs[:-1]])
    is_empty = (counts == 0) & (before == _SEMICOLON) & (signs != _COMMA)
    if not ((counts == before) | is_empty).all():
        return None
    ends, counts = np.cumsum(counts)[~is_empty], counts[~is_empty]
    subjects, verbs = (np.maximum.accumulate(np.where(counts >= back, ends - back, 0)) for back in (3, 2))
    return beside(terms[subjects], terms[verbs], terms[ends - 1])
