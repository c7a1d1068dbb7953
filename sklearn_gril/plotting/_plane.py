"""One bifiltration in its parameter plane."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from .._complex.access import check_bifiltration, is_simplicial
from .._complex.bifiltration import Bifiltration
from .._gril.betti import betti_numbers
from .._gril.vectorizer import GRILVectorizer
from .._utils.validation import check_integer, check_points
from ._axes import one_axes

_CELLS = {0: "vertices", 1: "edges"}
_SIMPLICES = _CELLS | {2: "triangles", 3: "tetrahedra"}
_PIXELS = 300


def plot_bifiltration(bifiltration: Bifiltration, *, ax: Any = None) -> Any:
    """Draw the grade of each cell, coloured by its dimension.

    A few far grades, such as those of sliver triangles, are left out of view.

    Parameters
    ----------
    bifiltration : Bifiltration
        The sample.
    ax : Axes, default=None
        Where to draw.

    Returns
    -------
    Axes
    """
    check_bifiltration(bifiltration)
    ax = one_axes(ax)
    values, dimensions = bifiltration.values, bifiltration.dimensions
    in_view = (values <= _view(values)[1]).all(axis=1)
    area = np.clip(3000 / (len(values) + 1), 2, 20)
    names = _SIMPLICES if is_simplicial(bifiltration) else _CELLS
    for q in np.unique(dimensions).tolist():
        # Larger marks go behind, so that a face tied with its coface stays visible.
        ax.scatter(
            *values[in_view & (dimensions == q)].T,
            s=area * (1 + min(q, 6)) ** 1.5,
            linewidths=0,
            zorder=2 - q / 100,
            label=names.get(q, f"{q}-cells"),
        )
    if len(values):
        ax.legend(title=None if in_view.all() else f"{np.sum(~in_view)} out of view")
    ax.set(xlabel="x", ylabel="y")
    return ax


def plot_worm(
    bifiltration: Bifiltration,
    center: ArrayLike,
    *,
    dimension: int = 0,
    k: int = 1,
    ell: int = 2,
    ax: Any = None,
) -> Any:
    """Draw the widest worm of rank `k` at a centre, over the Betti numbers.

    The worm's width is the exact GRIL value there.

    Parameters
    ----------
    bifiltration : Bifiltration
        The sample.
    center : array-like of shape (2,)
        The centre.
    dimension : int, default=0
        The dimension of the homology.
    k : int, default=1
        The rank.
    ell : int, default=2
        The worm's length.
    ax : Axes, default=None
        Where to draw.

    Returns
    -------
    Axes
    """
    check_bifiltration(bifiltration)
    (point,) = check_points("[center]", [center])
    dimension, ell = (
        check_integer("dimension", dimension, 0),
        check_integer("ell", ell, 1),
    )
    gril = GRILVectorizer(
        grid_resolution=None,
        centers=[point],
        ell=ell,
        k_max=check_integer("k", k, 1),
        homology_dimensions=dimension,
    )
    width = gril.fit([]).transform([bifiltration])[0, -1]
    half = np.array([[-ell, ell], [-ell, ell - 2], [ell - 2, -ell]])
    outline = point + width * np.vstack([half, -half])

    low, high = _view(bifiltration.values)
    low, high = (
        np.minimum(low, outline.min(axis=0)),
        np.maximum(high, outline.max(axis=0)),
    )
    margin = 0.05 * (high - low).max() or 0.5
    xs, ys = np.linspace(low - margin, high + margin, _PIXELS).T
    betti = betti_numbers(bifiltration, dimension, xs, ys)

    ax = one_axes(ax)
    n_levels = max(int(betti.max()), 1) + 1
    # The step from 0 to 1 matters most, so it gets the greatest contrast.
    cmap = ListedColormap(colormaps["Blues"](0.9 * np.linspace(0, 1, n_levels) ** 0.5))
    norm = BoundaryNorm(np.arange(n_levels + 1) - 0.5, n_levels)
    mesh = ax.pcolormesh(xs, ys, betti.T, cmap=cmap, norm=norm, rasterized=True)
    bar = ax.figure.colorbar(mesh, ax=ax, label=f"Betti number of $H_{{{dimension}}}$")
    bar.set_ticks(MaxNLocator(integer=True))
    bar.minorticks_off()
    ax.fill(
        *outline.T, facecolor=(1, 0.5, 0, 0.25), edgecolor="darkorange", linewidth=2
    )
    ax.plot(*point, "o", color="darkorange")
    ax.set(xlabel="x", ylabel="y", aspect="equal")
    ax.set_title(f"k = {k}, ell = {ell}: width {width:.3g}", fontsize="medium")
    return ax


def _view(
    values: NDArray[np.float64],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The corners of a box around all grades but the far outliers."""
    if len(values) == 0:
        return np.zeros(2), np.ones(2)
    low, most = np.quantile(values, [0, 0.9], axis=0, method="lower")
    reach = (most - low).max()
    is_near = values <= most + (3 * reach or np.inf)
    return low, np.where(is_near, values, low).max(axis=0)
