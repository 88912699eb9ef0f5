"""The kinds of grid, and the choice among them."""
