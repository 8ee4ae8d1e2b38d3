"""Saved knowledge bases. `docs/store.md` describes the format."""
