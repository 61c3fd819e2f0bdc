"""Functions that are not rational: their domains, their poles and branch points, and what these contribute."""
