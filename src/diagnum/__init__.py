"""Proved asymptotics for the diagonals of rational generating functions."""
