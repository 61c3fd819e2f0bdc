"""Exact coefficients: the independent check, which shares no shortcut with the methods."""
