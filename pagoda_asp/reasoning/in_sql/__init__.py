"""The pipeline for facts that a database holds. Only candidates and their fragment come to the driver."""
