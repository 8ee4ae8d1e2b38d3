"""SPARQL over certain answers."""
