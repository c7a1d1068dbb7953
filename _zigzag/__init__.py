"""The private Cython core of sklearn-gril. It trusts its input, and releases the GIL.

doc/glossary.md defines grade, centre, worm and width, and doc/algorithm.md has the
mathematics. In comments, "by vertex" means that an array is indexed by vertex. A
function that returns only 0 does so because -1 signals an exception.

Each folder is a stage, and imports only from those listed before it. Its `__init__.py`
describes its files and explains its own terms.

structures
    Complexes, graphs, sparse matrices, sorting and Ctrl-C.
building
    Builds flag, Delaunay and alpha complexes, and computes functions on graphs and
    point clouds.
reduction
    Reduces each complex, once, to a small presentation of its homology.
sweeps
    Computes GRIL of that presentation at every centre.
pixels
    Computes GRIL with ell = 1 straight from a series, an image or a volume.
cycles
    Finds a short representative cycle for each class that GRIL counts at a centre.
zigzags
    The paper's algorithm. It uses only `structures`, and so checks the sweeps.
"""

from importlib.util import find_spec

if find_spec("_zigzag.structures.interrupt") is None:
    raise ImportError(
        f"The Cython core in {__path__[0]} is not built. A checkout hides an "
        "installed sklearn-gril: start Python in another folder, or build the "
        "checkout with `pip install -e .`."
    )
