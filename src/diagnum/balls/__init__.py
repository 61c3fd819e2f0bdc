"""Ball arithmetic. Every output encloses the true value, and a false predicate means "unknown"."""
