"""GRIL with ell = 1 of series, images and volumes, whose cubes are never listed."""
