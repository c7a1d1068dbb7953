"""A short representative cycle for each class that GRIL counts at a centre.

A cycle "lasts" over a worm if its class counts towards the rank over that worm.

witness
    The entry point.
lasting
    Finds such cycles, by reducing the complex of sweeps/cone.pxd.
loops, shells
    Shorten them within their homology classes: 1-cycles, and higher ones.
components, graph_loops
    Find them with no matrix: in H0 for ell <= 2, and in H1 of a graph.
network
    Shortest paths, for `loops` and `graph_loops`.
"""
