"""Complexes, sparse matrices over Z/2, and Ctrl-C."""
