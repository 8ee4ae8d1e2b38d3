"""Immutable terms, data values, axioms, rules, queries and errors."""
