"""SPARQL's operators and expressions, on tables of term numbers."""
