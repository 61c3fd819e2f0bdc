"""A comparison with exact coefficients: its data, and that as text, JSON and a plot."""
