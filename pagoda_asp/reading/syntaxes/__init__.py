"""Each syntax of RDF and OWL, turned into triples."""
