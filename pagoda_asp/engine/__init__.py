"""The protocol of a datalog engine, and joins over its relations."""
