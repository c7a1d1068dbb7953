"""GRIL of a presentation, at every centre."""
