"""Incidences of complexes, from what Python has checked."""
