"""The Rapid calculus (Trivela et al. 2013)."""
