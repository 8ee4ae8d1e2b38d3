"""Pure functions from axioms to rules and from rules to rules, named as in the papers."""
