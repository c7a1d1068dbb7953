"""Complexes and their incidences, from what Python has checked."""
