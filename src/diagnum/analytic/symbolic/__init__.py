"""Exact work on graphs that are not rational: zero tests, series with graphs for coefficients, other spellings."""
