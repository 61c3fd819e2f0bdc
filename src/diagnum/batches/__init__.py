"""Batch files: their entries, their results, and resuming."""
