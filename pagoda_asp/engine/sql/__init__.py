"""The facts in a database, DuckDB or Spark, and the rules as SQL. Only numbers are ever written into a statement."""
