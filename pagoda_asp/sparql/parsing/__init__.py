"""SPARQL text to queries."""
