"""Deadlines, worker processes, stage names and progress."""
