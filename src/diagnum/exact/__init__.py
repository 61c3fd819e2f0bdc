"""Exact answers: coefficients, number fields and algebraic equations."""
