"""Solvers of the critical equations. They only propose points: the proofs lie elsewhere."""
