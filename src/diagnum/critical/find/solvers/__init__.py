"""Solvers of the critical equations. They only propose points."""
