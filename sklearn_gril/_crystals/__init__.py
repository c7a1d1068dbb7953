"""Crystals: periodic clouds of atoms, with axes from chemistry."""
