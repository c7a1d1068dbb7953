"""Molecules: graphs of atoms, with axes from chemistry."""
