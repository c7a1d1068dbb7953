"""GRIL with ell = 1 of series, images and volumes, without building their complexes.

A picture is one sample with two functions, x and y, on its pixels. Along a diagonal
they combine into one level for each pixel, and the barcode of that lower-star
filtration gives the widths. Throughout, `g` is the array of levels, and a "way" is a
small integer that names a neighbour of a pixel.

routes
    The entry point for features and their gradient.
barcode, grid
    The levels and bars of one diagonal, and the arrays that hold them.
series, images, volumes, tunnels
    The bars in one, two and three dimensions. `tunnels` has H1 of a volume.
basins, stars
    Union-find over the saddles, and a table of the lower stars of a voxel.
witness, cycles, components
    The entry point for explanations, and the cycles and components behind the bars.
axes, filters, quantiles, steps
    The entry point for preparing x and y, which filters them, learns their quantiles
    and rounds them to grid steps.
counts
    Counts the cubes, with no homology.
"""
