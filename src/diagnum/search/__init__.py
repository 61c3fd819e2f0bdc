"""Looking for the contributing points, cheapest guess first. Guesses go to minimality/ for proof."""
