"""Deadlines, progress, child processes and Dask."""
