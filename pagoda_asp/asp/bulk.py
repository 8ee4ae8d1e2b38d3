"""Integer facts into and out of clingo's grounder in bulk.

This calls clingo's C API directly. Its Python wrapper builds several objects for each fact, and is five times slower.
"""

from typing import Any

import clingo
import numpy as np
from clingo import _internal

from ..model.rows import Rows, no_rows

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]
_BATCH = 20_000
_PUNCTUATION = str.maketrans("(),", "   ")


def _check(succeeded: bool) -> None:
    _internal._handle_error(succeeded)


def write_facts(backend: clingo.Backend, name: str, rows: Rows) -> None:
    template = f"{name}({','.join(['%d'] * rows.shape[1])}),"
    symbols, count, atom = _ffi.new("clingo_symbol_t**"), _ffi.new("size_t*"), _ffi.new("clingo_atom_t*")
    add_atom, add_rule, handle, null = _lib.clingo_backend_add_atom, _lib.clingo_backend_rule, backend._rep, _ffi.NULL
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        parsed = clingo.parse_term(f"({template * len(batch) % tuple(batch.ravel().tolist())})")
        _check(_lib.clingo_symbol_arguments(parsed._rep, symbols, count))
        first = symbols[0]
        for place in range(len(batch)):
            if not (add_atom(handle, first + place, atom) and add_rule(handle, False, atom, 1, null, 0)):
                _check(False)


def has_facts(control: clingo.Control, name: str, arity: int) -> bool:
    return next(control.symbolic_atoms.by_signature(name, arity), None) is not None


def read_facts(control: clingo.Control, name: str, arity: int) -> Rows:
    atoms, signature = control.symbolic_atoms._rep, _ffi.new("clingo_signature_t*")
    position, valid, symbol = _ffi.new("uint64_t*"), _ffi.new("bool*"), _ffi.new("clingo_symbol_t*")
    _check(_lib.clingo_signature_create(name.encode(), arity, True, signature))
    _check(_lib.clingo_symbolic_atoms_begin(atoms, signature, position))
    is_valid, get, advance = (getattr(_lib, f"clingo_symbolic_atoms_{step}") for step in ("is_valid", "symbol", "next"))
    found = []
    while True:
        here = position[0]
        if not is_valid(atoms, here, valid):
            _check(False)
        if not valid[0]:
            break
        if not (get(atoms, here, symbol) and advance(atoms, here, position)):
            _check(False)
        found.append(symbol[0])
    if not found:
        return no_rows(arity)
    _check(_lib.clingo_symbol_create_function(b"", found, len(found), True, symbol))
    whole = clingo.Symbol(symbol[0])  # type: ignore[no-untyped-call]
    text = str(whole).replace(name, "").translate(_PUNCTUATION)
    return np.fromstring(text, dtype=np.int32, sep=" ").reshape(len(found), arity)
