"""Stages that take the candidates between the bounds and return them proved, refuted or open."""
