"""Results as text, LaTeX, JSON and plots."""
