"""HermiT, in a worker process, as the last stage."""
