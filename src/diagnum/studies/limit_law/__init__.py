"""The local limit law of the marks."""
