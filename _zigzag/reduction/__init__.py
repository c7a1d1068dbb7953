"""From a complex to a small presentation of its homology, once for each sample.

module
    The entry point. It chooses among the three methods that follow.
graphs
    H0, and H1 of a graph, with no matrix.
duality
    Holes in the plane and voids in space, as components of the dual graph. That graph
    is shrunk to a "ladder", which duality.pxd defines.
presentation
    A minimal presentation in every other case. It uses `cancel` to remove pairs of
    cells of equal grade, and `null_space` for kernels.
summands
    Splits a presentation into direct summands.
hilbert
    The grades of a free resolution, from which Python counts the Betti numbers.
"""
