"""From contributing points to the expansion."""
