"""Looking for the contributing points, cheapest guess first. Every guess goes to `prove`."""
