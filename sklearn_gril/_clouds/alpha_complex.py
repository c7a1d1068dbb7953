"""The alpha complex of given positions: from our kernel, or else from gudhi."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.cells import Cells
from .._complex.simplicial import tree_cells, trusted_cells
from .._utils import limits
from .._utils.flat_arrays import starts_of

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_FINEST_BIT = 160  # of a coordinate that the kernel's arithmetic can hold


def check_alpha_size(n_points: int, dimension: int) -> None:
    limit = limits.ALPHA_POINTS.get(dimension, 1)
    if n_points > limit:
        size = f"the limit in {dimension} dimensions is {limit:,}"
        advice = (
            "RipsBifiltration, or fewer dimensions: project the cloud, as by "
            "PCA(3).fit_transform(cloud), or choose columns with coordinates"
        )
        if dimension <= 3:
            advice = "a random subset of the points"
        elif limit == 1:
            size = f"it is not built beyond {max(limits.ALPHA_POINTS)} dimensions"
        raise ValueError(
            f"The alpha complex of {n_points:,} points in {dimension} dimensions is "
            f"too large: {size}. Use {advice}."
        )


def radii(squares: _Floats, unit: float | _Floats) -> _Floats:
    with np.errstate(over="ignore"):
        return np.minimum(unit * np.sqrt(squares), sys.float_info.max)


def alpha_cells(points: _Floats) -> tuple[Cells, _Ids]:
    """The alpha complex, with squared radii as y, and the vertices of its simplices.

    The points must be prepared as in `Positions`.
    """
    points = np.ascontiguousarray(points)
    simplices = _delaunay_simplices(points)
    if simplices is None:
        return tree_cells(_gudhi_tree(points), np.zeros(len(points)))
    cells, vertices = simplices
    cells.values[:, 1] = _kernels.squared_alpha_radii(points, vertices, *cells[:3])
    return cells, vertices


def _delaunay_simplices(points: _Floats) -> tuple[Cells, _Ids] | None:
    """The ungraded simplices, in gudhi's order. None if our kernel cannot do it."""
    n_points, dimension = points.shape
    whole = points * 2.0**_FINEST_BIT
    if dimension > 3 or (whole != np.rint(whole)).any():
        return None
    corners = _kernels.spanning_points(points)
    if len(corners) <= 2:  # on a line, and sorted along it
        ids = np.arange(n_points, dtype=np.int64)
        sizes = np.tile(np.array([2, 1], np.int64), n_points - 1)
        vertices = np.column_stack([ids[:-1], ids[1:], ids[:-1]])
        start, vertices = starts_of(np.append(sizes, 1)), np.append(vertices, ids[-1])
        return trusted_cells(start, vertices, np.zeros((len(start) - 1, 2))), vertices
    if len(corners) <= dimension:
        return None
    found = _kernels.delaunay_simplices(points, corners, limits.ALPHA_CELLS)
    if found is None:
        raise too_many_cells()
    vertices, boundary = found
    return Cells(*boundary, np.zeros((len(boundary[0]), 2))), vertices


def too_many_cells() -> ValueError:
    return ValueError(
        "These points make too many tetrahedra, as points along curves can: the "
        f"limit is {limits.ALPHA_CELLS:,}. Use a random subset of them."
    )


def _gudhi_tree(points: _Floats) -> Any:
    """Its values are squared radii."""
    try:
        import gudhi
    except ImportError as error:
        raise ImportError(
            "An alpha complex needs gudhi beyond three dimensions, or for coordinates "
            "of wildly different sizes: run `pip install gudhi`. Where pip finds no "
            "wheel, try conda-forge's gudhi, an older Python or a Rips complex."
        ) from error
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.prune_above_filtration(sys.float_info.max)  # a sliver's may overflow
    return tree
