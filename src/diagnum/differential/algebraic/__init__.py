"""Diagonals that are algebraic functions."""
