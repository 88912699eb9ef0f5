"""The plan's area and its edges: as drawn, and resampled from node to node."""
