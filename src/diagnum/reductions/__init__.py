"""Exact reductions to a simpler function with the same diagonal. docs/reductions.md states each."""
