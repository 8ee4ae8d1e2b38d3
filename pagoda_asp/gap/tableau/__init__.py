"""A tableau that proves and refutes class memberships, of all individuals and of all classes.

`docs/architecture.md` says how it works and why it is sound.
"""
