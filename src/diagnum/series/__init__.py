"""What a method is asked and what it gives; sums and products of expansions, whichever method made them."""
