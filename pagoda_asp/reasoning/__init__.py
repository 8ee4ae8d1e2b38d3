"""The pipeline, and questions in the user's terms. Nothing here knows SPARQL."""
