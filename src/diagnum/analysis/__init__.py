"""From a problem to its findings: reduce it, give each part to the cheapest method that proves it, and combine."""
