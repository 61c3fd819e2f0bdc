"""A graph evaluated in balls: at a point, with derivatives, or over a whole polydisk."""
