"""A short representative cycle for each class that GRIL counts at a centre.

A cycle "lasts" over a worm if its class counts towards the rank over that worm.

witness
    The entry point.
lasting
    Finds such cycles, by reducing the complex of sweeps/cone.pxd.
loops, shells
    Shorten them within their homology classes: 1-cycles, and higher ones.
graph_loops
    Finds short 1-cycles directly, if the complex is a graph.
network
    Shortest paths, for `loops` and `graph_loops`.
"""
