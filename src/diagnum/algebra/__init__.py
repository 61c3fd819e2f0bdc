"""Exact algebra: the expression graph, its derivatives, polynomials and lattices."""
