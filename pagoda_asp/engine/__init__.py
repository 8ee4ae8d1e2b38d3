"""The datalog engine, query evaluation over its relations, and everything that prints clingo syntax."""
