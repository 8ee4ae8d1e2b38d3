"""Files to triples, triples to axioms and integer-encoded facts, and SPARQL text to queries."""
