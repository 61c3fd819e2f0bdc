"""An expansion against exact coefficients."""
