"""Loads as drawn, and their shares on the nodes."""
