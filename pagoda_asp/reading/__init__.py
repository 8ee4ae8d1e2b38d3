"""Files to an ontology, with its imports."""
