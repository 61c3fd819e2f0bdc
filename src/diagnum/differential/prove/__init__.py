"""Exact checks that turn a proposed operator into a proved one."""
