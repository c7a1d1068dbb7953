"""The private Cython core of sklearn-gril. It trusts its input, and releases the GIL.

Each folder is a stage, and imports only from those listed before it.

structures
    `Complex`, the view of the arrays that Python owns; `Chains`, the three
    dimensions of it on which one homology module depends; sparse columns.
building
    The faces of listed simplices; flag complexes; Delaunay and alpha complexes;
    descriptors of graphs.
reduction
    Once a sample: `module` finds the smallest form of the homology, which is a
    graph, a dual graph, or the summands of a minimal presentation.
sweeps
    At each centre: GRIL of those summands. `routes` is the entry, and gives each
    the quickest sweep that suits it. `general` suits any.
pixels
    For ell = 1, a series, an image or a volume needs no complex and no reduction.
    `barcode` gives the bars of one diagonal, `routes` the features, and `witness` what
    lies behind them. `axes` filters and scales the pixels' values. `counts` counts the
    cubes, with no homology.
cycles
    At one centre: a short cycle for each class that GRIL counts there. `witness` is
    the entry.
zigzags
    The paper's algorithm. It uses only `structures`, and so checks the sweeps.

doc/algorithm.md has the mathematics.
"""

from importlib.util import find_spec

if find_spec("_zigzag.structures.interrupt") is None:
    raise ImportError(
        f"The Cython core in {__path__[0]} is not built. A checkout hides an "
        "installed sklearn-gril: start Python in another folder, or build the "
        "checkout with `pip install -e .`."
    )
