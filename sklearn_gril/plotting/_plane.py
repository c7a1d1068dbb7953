"""One bifiltration in its parameter plane."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, ListedColormap
from numpy.typing import ArrayLike, NDArray

from .._axes.legend import Legend
from .._complex.access import is_simplicial
from .._gril.betti import betti_numbers
from .._gril.vectorizer import GRILVectorizer
from .._utils.validation import check_integer, check_points
from ..inspection._model import Model
from ._axes import label_axis, one_axes
from ._pairs import bifiltration_of

_Floats = NDArray[np.float64]

_CELLS = {0: "vertices", 1: "edges"}
_SIMPLICES = _CELLS | {2: "triangles", 3: "tetrahedra"}
_MARKERS = "o_^sDp"
_FEW_MARKS, _MARKS_ACROSS = 300, 32
_PIXELS = 300
# The least Betti number of each colour. Features count the first few classes.
_BETTI_STEPS = 0, 1, 2, 3, 4, 5, 10, 30, 100


def plot_bifiltration(
    bifiltration: Any, *, model: Any = None, pair: int = 0, ax: Any = None
) -> Any:
    """Draw the point (x, y) at which each cell of a bifiltration enters.

    Vertices, edges and higher cells each have their own marker. Use this to see how a
    sample is spread over the plane of the two thresholds. Where many cells of one
    dimension crowd together, one marker stands for them all. A few far-off cells, such
    as very thin triangles, are left out of view.

    Parameters
    ----------
    bifiltration : Bifiltration or sample
        The sample. With a `model`, you may pass the raw sample, such as an image.
    model : estimator, default=None
        A fitted recipe or pipeline, which builds the bifiltration of a raw sample, and
        gives the plot's axes their names and units.
    pair : int, default=0
        The pair of axes to draw, as an index into the recipe's ``pairs_``.
    ax : Axes, default=None
        The matplotlib axes to draw on. By default, new ones are made.

    Returns
    -------
    Axes
    """
    fitted = None if model is None else Model(model)
    bifiltration, axes = bifiltration_of(bifiltration, fitted, pair)
    ax = one_axes(ax)
    values, dimensions = bifiltration.values, bifiltration.dimensions
    low, high = _view(values)
    in_view = (values <= high).all(axis=1)
    names = _SIMPLICES if is_simplicial(bifiltration) else _CELLS
    for q in np.unique(dimensions).tolist():
        # Above the edges, marks are outlines, so that the faces show through.
        color = f"C{q % 10}"
        style = {"facecolors": "none", "edgecolors": color} if q > 1 else {"c": color}
        ax.scatter(
            *_thin(values[in_view & (dimensions == q)], low, high).T,
            s=8 + 14 * min(q, 4),
            marker=_MARKERS[min(q, len(_MARKERS) - 1)],
            linewidths=1.2 if q == 1 else 0.7,
            label=names.get(q, f"{q}-cells"),
            **style,
        )
    if len(values):
        title = None if in_view.all() else f"{np.sum(~in_view)} out of view"
        ax.legend(title=title, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    _label(ax, axes)
    return ax


def plot_worm(
    bifiltration: Any,
    center: ArrayLike | str,
    *,
    dimension: int = 0,
    k: int = 1,
    ell: int = 2,
    model: Any = None,
    pair: int = 0,
    ax: Any = None,
) -> Any:
    """Draw the region of the two thresholds that gives one feature its value.

    That region is the widest *worm* around the centre over which `k` pieces or holes
    last, and its width is the exact value of the feature. The background shows how many
    pieces or holes there are at each pair of thresholds, which is the Betti number.

    Read more in the :doc:`User Guide </what_gril_measures>`.

    Parameters
    ----------
    bifiltration : Bifiltration or sample
        The sample. With a `model`, you may pass the raw sample, such as an image.
    center : array-like of shape (2,), or str
        The (x, y) of the centre, in scaled units as in ``centers_``. With a `model`,
        you may pass a feature's name instead, which also sets `dimension`, `k`, `ell`
        and `pair`. For a pooled feature, k is then 1.
    dimension : int, default=0
        What is counted: 0 for connected pieces, 1 for loops and 2 for voids.
    k : int, default=1
        The rank, which is how many of those must last over the worm.
    ell : int, default=2
        The length of the worm. With 1 it is a square, and with more it is a band from
        the upper left to the lower right.
    model : estimator, default=None
        A fitted recipe or pipeline, which builds the bifiltration of a raw sample, and
        gives the plot's axes their names and units.
    pair : int, default=0
        The pair of axes to draw, as an index into the recipe's ``pairs_``.
    ax : Axes, default=None
        The matplotlib axes to draw on. By default, new ones are made.

    Returns
    -------
    Axes
    """
    fitted = None if model is None else Model(model)
    if fitted and isinstance(center, str):
        source, _, pair, dimension, ell, rank, index = fitted.find(center)
        center, k = source.plan.centers[index], rank if isinstance(rank, int) else 1
        pair = fitted.pairs.index((source, pair))
    bifiltration, axes = bifiltration_of(bifiltration, fitted, pair)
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

    xs, ys = _lattice(np.vstack([*_view(bifiltration.values), *outline]))
    # Look again, at only the part of the plane that has homology.
    i, j = np.nonzero(betti_numbers(bifiltration, dimension, xs, ys))
    if len(i):
        xs, ys = _lattice(np.vstack([np.column_stack([xs[i], ys[j]]), outline]))
    ax = one_axes(ax)
    _draw_betti(ax, xs, ys, betti_numbers(bifiltration, dimension, xs, ys), dimension)
    ax.fill(*outline.T, facecolor="none", edgecolor="orangered", linewidth=2)
    ax.plot(*point, "o", color="orangered")
    ax.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]])
    ax.set_title(f"k = {k}, ell = {ell}: width {width:.3g}", fontsize="medium")
    _label(ax, axes)
    return ax


def _label(ax: Any, axes: list[Legend]) -> None:
    label_axis(ax.xaxis, axes[0])
    label_axis(ax.yaxis, axes[1])


def _thin(values: _Floats, low: _Floats, high: _Floats) -> _Floats:
    """Of many grades, one in each small box."""
    if len(values) <= _FEW_MARKS:
        return values
    boxes = np.floor(
        (values - low) / np.where(high > low, high - low, 1) * _MARKS_ACROSS
    )
    order = np.random.RandomState(0).permutation(len(values))
    return values[order[np.unique(boxes[order], axis=0, return_index=True)[1]]]


def _lattice(points: _Floats) -> _Floats:
    """The xs and the ys of the pixels of a picture around the points."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.04 * np.where(high > low, high - low, (high - low).max() or 10)
    return np.linspace(low - margin, high + margin, _PIXELS).T


def _draw_betti(
    ax: Any, xs: _Floats, ys: _Floats, betti: NDArray[np.int64], dimension: int
) -> None:
    most = max(int(betti.max()), 1)
    steps = [step for step in _BETTI_STEPS if step <= most]
    ends = [*steps[1:], most + 1]
    shades = np.linspace(0.12, 0.12 + 0.11 * (len(steps) - 2), len(steps) - 1)
    cmap = ListedColormap([(1, 1, 1, 1), *colormaps["YlGnBu"](shades)])
    norm = BoundaryNorm(np.array([0, *ends]) - 0.5, len(steps))
    mesh = ax.pcolormesh(xs, ys, betti.T, cmap=cmap, norm=norm, rasterized=True)
    bar = ax.figure.colorbar(mesh, ax=ax, label=f"Betti number of $H_{{{dimension}}}$")
    spans = list(zip(steps, np.subtract(ends, 1), strict=True))
    texts = [f"{a}" if a == b else f"{a}\N{EN DASH}{b}" for a, b in spans]
    bar.set_ticks(np.mean(spans, axis=1), labels=texts)
    bar.minorticks_off()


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
