"""GRIL of a presentation, at every centre.

A sweep visits the centres and finds the widths at each. A route is one of the
algorithms for that, and all routes give the same values. Read worm.pxd first: it
defines the widths a, b, s and u that they all use.

routes
    The entry point. It chooses the quickest route for each module.
request, landscape, pool, output, pieces
    What Python asks for; the widths found so far; their sums; the features; and their
    gradient.
general, cone
    The route for any module: one matrix reduction at each centre.
betti_table
    The route for free modules.
components, holes, elders
    The routes by union-find, for H0 of a graph and for a ladder.
diagonals, tents
    The route for ell = 1: one ordinary barcode for each diagonal, which is a line of
    slope 1 through centres.
component_tiles, hole_tiles, tiles
    The routes for a grid. They take a tile of 128 centres at once, each in one 16-bit
    lane of a vector, and use widest paths in place of union-find.
lanes, frame, paths, elimination
    What tiles are built on: vector arithmetic, grades in 16 bits, and widest paths.
crests, hooks, lone_vertices
    Three ways in which `component_tiles` saves work on large graphs.
"""
