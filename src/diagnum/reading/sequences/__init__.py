"""Sequences as people write them, translated to diagonals. docs/sequences.md states the steps."""
