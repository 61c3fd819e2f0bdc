"""The growth rate and the constant across directions, each continued from the one before."""
