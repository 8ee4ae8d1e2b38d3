"""Minimal sets of the user's own statements behind an answer or an inconsistency."""
