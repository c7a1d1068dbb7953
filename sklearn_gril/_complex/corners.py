"""Pixels that join by corners too, as a complex with one grade a cell.

Closed pixels have a point in common if each two of them touch. So by the nerve theorem,
their union has the homology of the flag complex of the pixels that touch.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from .._utils import limits
from .cells import Cells
from .flag import flag_simplices
from .lower_star import on_edges
from .simplicial import trusted_cells

_Ids = NDArray[np.int64]

_ADVICE = "Crop the image, lower its resolution, or use connectivity=1."


def check_touching(n_pixels: int, shape: tuple[int, ...]) -> None:
    n_axes = max(1, sum(side > 1 for side in shape))
    if n_pixels > (most := limits.TOUCHING // (3**n_axes // 2)):
        raise ValueError(
            f"With connectivity='full', a complex may have up to {most:,} pixels; got "
            f"{n_pixels:,}. Explanations, builders and any ell but 1 need that "
            f"complex. {_ADVICE}"
        )


def touching(inside: NDArray[np.bool_]) -> _Ids:
    """Each two of these pixels that touch, by their numbers among these in C order."""
    check_touching(int(inside.sum()), inside.shape)
    numbers = np.where(inside, inside.cumsum().reshape(inside.shape) - 1, -1)
    framed, edges = np.pad(numbers, 1, constant_values=-1), []
    for corner in list(product(range(3), repeat=inside.ndim))[
        3**inside.ndim // 2 + 1 :
    ]:
        later = framed[tuple(map(slice, corner, np.add(corner, inside.shape)))]
        is_edge = inside & (later >= 0)
        edges.append(np.column_stack([numbers[is_edge], later[is_edge]]))
    return np.vstack(edges, dtype=np.int64)


def cliques_of(edges: _Ids, pixels: NDArray[np.float64]) -> tuple[Cells, _Ids]:
    """The lower star of each pixel's (x, y), and its vertices. The pixels come first.

    Simplices that change no homology are left out, so it depends on the values.
    """
    values = np.vstack([pixels, on_edges(pixels, edges)])
    start, vertices, grades = flag_simplices(edges, values, 7, _ADVICE)
    return trusted_cells(start, vertices, grades), vertices
