"""Triples to axioms and facts (OWL 2 Mapping to RDF Graphs)."""
