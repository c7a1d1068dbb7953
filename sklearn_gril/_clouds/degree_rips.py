"""Degree-Rips: at (x, y), the Rips complex of the points with -x others within 2y."""

import numpy as np
from numpy.typing import NDArray

from .._complex.cells import Cells
from .._complex.multicritical import multicritical_cells
from .._kernels import on_simplices
from .._utils import limits

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


def degree_rips_cells(
    start: _Ids, vertices: _Ids, radii: _Floats, reaches: _Floats
) -> tuple[Cells, _Ids]:
    """Simplex i enters the Rips complex at y = radii[i].

    Point v has the degree k from y = reaches[v, k] on, which may be inf.
    """
    simplices, degrees, heights = [], [], []
    above, n_grades = np.full(len(radii), np.inf), 0
    for degree in reversed(range(reaches.shape[1])):
        y = np.maximum(radii, on_simplices(reaches[:, degree], start, vertices))
        (lower,) = np.nonzero(y < above)
        n_grades += len(lower)
        if n_grades > limits.STAIRCASE_GRADES:
            raise ValueError(
                "This degree-Rips complex has too many grades: the limit is "
                f"{limits.STAIRCASE_GRADES:,}. Lower max_degree, drop far outliers, or "
                "use fewer points."
            )
        simplices.append(lower)
        degrees.append(np.full(len(lower), degree))
        heights.append(y[lower])
        above = y
    owners = np.concatenate(simplices)
    values = np.column_stack([-np.concatenate(degrees), np.concatenate(heights)])
    by_simplex = values[np.argsort(owners, kind="stable")]
    return multicritical_cells(start, vertices, np.bincount(owners), by_simplex)
