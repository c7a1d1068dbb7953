"""Sizes past which the package refuses at once. doc/limits.md states them."""

import os

ALPHA_CELLS = 25_000_000  # tetrahedra, whose number can grow as the points' square
CATEGORIES = 1_000  # of one covariate
CELL_ASPECT = 10_000  # of a periodic cell; past it, radii that differ would be tied
CELL_DIMENSION = 255
CLIQUE_DIMENSION = 7
CUBES = 50_000_000  # of one array
EMBEDDED_VALUES = 100_000_000  # in the windows of one series
ESTATE_ATOMS = 2_000  # RDKit's time grows with their cube
FEATURES = 100_000_000  # of one sample
FILE_BYTES = 2**30
FILE_CELLS = 10_000_000
HEAT_COMPONENT_NODES = 20_000
HEAT_SERIES_TIME = 100_000  # the t of a component too large for the eigensolver
PERIODIC_COPIES = 2_000_000  # points in a periodic cell and around it
PIXELS = 2**26  # of one image or series whose complex is not built
RIPS_POINTS = 3_000
RIPS_DISTANCES = 50_000_000  # from the points of a subset to all rows
SERIES_VALUES = 10_000_000  # of one series whose complex is built
SIGMA = 1_000  # a Gaussian's time grows with it
SIMPLICES = 20_000_000  # of a flag or function-Delaunay complex
STAIRCASE_GRADES = 5_000_000  # of a degree-Rips complex
TOUCHING = 13_000_000  # pairs of pixels, in a complex whose pixels join by corners
TRIANGLES = 200_000_000  # on the edges that are not dominated
TRANSPORT_ENTRIES = 25_000_000
UNPACKED_BYTES = 4 * 2**30
ZIGZAG_STEPS = 10**6  # the paper's algorithm lists a corner of the worm for each

# By dimension: the points of an alpha complex of up to about 10**7 simplices.
# The kernel takes fewer than 2**21.
ALPHA_POINTS = {1: 2_000_000, 2: 2_000_000, 3: 400_000, 4: 50_000, 5: 5_000, 6: 500}
ALPHA_POINTS |= {7: 100, 8: 40} | dict.fromkeys(range(9, 21), 18)
DELAUNAY_POINTS = {1: 2_000_000, 2: 500_000, 3: 100_000}


def output_bytes() -> float:
    """The machine's memory, where the system tells it."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, OSError, ValueError):
        return float("inf")
