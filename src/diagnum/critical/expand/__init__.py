"""From contributing points to the terms of the asymptotic formula."""
