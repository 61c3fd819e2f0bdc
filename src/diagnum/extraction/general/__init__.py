"""Exact coefficients of functions that are not rational, by arithmetic on power series alone."""
