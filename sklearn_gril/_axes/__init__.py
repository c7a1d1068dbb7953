"""Axes: how users name them, how their values are scaled, and what they mean."""
