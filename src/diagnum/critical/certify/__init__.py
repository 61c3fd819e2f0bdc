"""From an approximate point to a ball that is proved to hold exactly one critical point."""
