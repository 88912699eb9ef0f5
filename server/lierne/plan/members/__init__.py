"""The pairs of nodes that may be joined."""
