"""A plan on screen: its figures, map and timeline."""
