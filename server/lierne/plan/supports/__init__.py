"""Supports as drawn, and what they hold at each node."""
