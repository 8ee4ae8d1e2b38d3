"""All of clingo: its syntax, the printer, the grounder as an engine, and the solver call."""
