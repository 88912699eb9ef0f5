"""Geometry in Rhino's own encoding, which a script there decodes in one call, however large it is."""
