"""Where the nodes are: on a grid, or where the caller put them."""
