"""Balls and algebraic numbers. Every output encloses the true value, and a false predicate means "unknown"."""
