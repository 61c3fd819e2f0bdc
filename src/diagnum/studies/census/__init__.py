"""Every isolated critical point, and whether the list is complete."""
