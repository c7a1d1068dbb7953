"""Graphs: reading them, their descriptors, their builder and their recipe."""
