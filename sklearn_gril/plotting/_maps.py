"""Anything with a value for each feature, as maps over the centres."""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike, NDArray

from .._complex.access import check_bifiltration
from .._complex.bifiltration import Bifiltration
from .._gril.landscape_transformer import LandscapeTransformer
from .._gril.plan import Plan
from .._gril.vectorizer import GRILVectorizer
from .._utils.validation import as_floats, check_choice, check_integer
from ._axes import as_typed, grid_of_axes


def plot_feature_map(
    values: ArrayLike,
    vectorizer: LandscapeTransformer,
    *,
    pair: int | None = None,
    label: str | None = None,
    cmap: Any = None,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw a value for each feature, such as weights or importances, as maps.

    Parameters
    ----------
    values : array-like of shape (n_features,)
        A row of features, a ``coef_`` or ``feature_importances_``.
    vectorizer : GRILVectorizer or recipe
        The fitted transformer that made the features.
    pair : int, default=None
        For a recipe, the index of a pair of axes, as in GraphGRIL's ``pairs_``. By
        default the pair with the greatest total magnitude.
    label : str, default=None
        The colour bar's label.
    cmap : str or Colormap, default=None
        By default a diverging one if any value is negative.
    ax : array-like of Axes, default=None
        A row for each dimension and ell, and a column for each k.

    Returns
    -------
    ndarray of Axes
    """
    table = as_floats("values", values)
    if table.ndim == 0 or table.size != table.shape[-1]:
        raise ValueError(f"values must be one row; got the shape {table.shape}.")
    plan, (maps,), names = _split(table.reshape(1, -1), vectorizer, pair)
    rows = _row_titles(plan)
    columns = list(map(_k_title, plan.ks))
    centers, n_pooled = plan.centers, len(plan.pooling)
    return _draw(maps, centers, rows, columns, names, label, cmap, ax, n_pooled)


def plot_landscapes(
    bifiltration: Bifiltration,
    vectorizer: GRILVectorizer | None = None,
    *,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw one sample's GRIL as heat maps, by dimension and k.

    Parameters
    ----------
    bifiltration : Bifiltration
        The sample.
    vectorizer : GRILVectorizer, default=None
        A fitted one. By default 50 x 50 centres and k up to 3.
    ax : array-like of Axes, default=None
        A row for each dimension and ell, and a column for each k.

    Returns
    -------
    ndarray of Axes
    """
    check_bifiltration(bifiltration)
    if vectorizer is None:
        vectorizer = GRILVectorizer(n_centers=50, k_max=3).fit([bifiltration])
    row = vectorizer.transform([bifiltration])
    return plot_feature_map(row, vectorizer, label="width", ax=ax)


def plot_class_means(
    X: ArrayLike,
    y: ArrayLike,
    vectorizer: LandscapeTransformer,
    *,
    k: int | str = 1,
    pair: int | None = None,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw each class's mean landscape. The classes in a row share a colour scale.

    Parameters
    ----------
    X : array-like of shape (n_samples, n_features)
        The features, not standardised.
    y : array-like of shape (n_samples,)
        The classes.
    vectorizer : GRILVectorizer or recipe
        The fitted transformer that made the features.
    k : int or str, default=1
        The rank to show, or the name of a pooling.
    pair : int, default=None
        As in :func:`plot_feature_map`.
    ax : array-like of Axes, default=None
        A row for each dimension and ell, and a column for each class.

    Returns
    -------
    ndarray of Axes
    """
    features, labels = as_floats("X", X), np.asarray(y)
    if features.ndim != 2 or labels.shape != features.shape[:1] or not len(labels):
        raise ValueError(
            f"X needs a row for each label in y; got the shapes {features.shape} and "
            f"{labels.shape}."
        )
    classes = np.unique(labels)
    means = np.array([features[labels == label].mean(axis=0) for label in classes])
    plan, maps, names = _split(means, vectorizer, pair)
    if isinstance(k, str) and plan.pooling:
        check_choice("k, if not a rank,", k, plan.pooling)
    else:
        check_integer("k", k, 1, plan.k_max)
    maps = maps[:, :, plan.ks.index(k)].swapaxes(0, 1)
    columns = [f"class {as_typed(label)}" for label in classes]
    label = f"mean {k}" if isinstance(k, str) else f"mean width, k = {k}"
    return _draw(maps, plan.centers, _row_titles(plan), columns, names, label, None, ax)


def _split(
    rows: NDArray[np.float64], vectorizer: Any, pair: int | None
) -> tuple[Plan, NDArray[np.float64], tuple[str, str]]:
    """The rows by (row, dimension and ell, k, centre), and the names of the axes."""
    if not isinstance(vectorizer, LandscapeTransformer):
        raise TypeError(
            "vectorizer must be a GRILVectorizer or a recipe, such as "
            f"pipeline['gril']; got {type(vectorizer).__name__}."
        )
    plan, n_features = vectorizer._plan(), np.prod(vectorizer.feature_shape_)
    if rows.shape[1] != n_features:
        raise ValueError(
            f"The vectorizer makes {n_features} features; got {rows.shape[1]} values."
        )
    by_pair = rows.reshape(len(rows), -1, plan.n_features)
    if pair is None:
        pair = int(np.abs(by_pair).sum(axis=(0, 2)).argmax())
    pair = check_integer("pair", pair, 0, by_pair.shape[1] - 1)
    maps = by_pair[:, pair].reshape(len(rows), -1, *plan.shape[2:])
    return plan, maps, vectorizer._axis_names()[pair]


def _k_title(k: int | str) -> str:
    return k if isinstance(k, str) else f"k = {k}"


def _row_titles(plan: Plan) -> list[str]:
    return [
        f"$H_{{{q}}}$" + f", ell = {ell}" * (len(plan.ells) > 1)
        for q, ell in product(plan.dimensions, plan.ells)
    ]


def _draw(
    maps: NDArray[np.float64],
    centers: NDArray[np.float64],
    rows: list[str],
    columns: list[str],
    axis_names: tuple[str, str],
    label: str | None,
    cmap: Any,
    ax: Any,
    n_pooled: int = 0,
) -> NDArray[np.object_]:
    """Each row has its own colour scale, since H0's widths dwarf the others'.

    So has each of the last `n_pooled` columns, which would dwarf the ranks.
    """
    axes = grid_of_axes(ax, len(rows), len(columns))
    is_signed = (maps < 0).any()
    cmap = cmap or ("RdBu_r" if is_signed else "viridis")
    n_shared = len(columns) - n_pooled
    groups = [range(n_shared), *([j] for j in range(n_shared, len(columns)))]
    for i, group in product(range(len(rows)), groups):
        largest = np.nanmax(np.abs(maps[i, group])) or 1
        norm = Normalize(-largest if is_signed else 0, largest)
        for j in group:
            artist = _draw_map(axes[i, j], centers, maps[i, j], cmap=cmap, norm=norm)
            axes[i, j].set_title(f"{rows[i]}, {columns[j]}", fontsize="medium")
            axes[i, j].set_box_aspect(1)
        panels, text = list(axes[i, group]), label if group[0] == 0 else None
        panels[0].figure.colorbar(artist, ax=panels, label=text, shrink=0.9)
    for panel in axes[:, 0]:
        panel.set_ylabel(as_typed(axis_names[1]))
    for panel in axes[-1]:
        panel.set_xlabel(as_typed(axis_names[0]))
    return axes


def _draw_map(
    ax: Any, centers: NDArray[np.float64], values: NDArray[np.float64], **style: Any
) -> Any:
    """Cells if the centres form a lattice, and dots otherwise."""
    (xs, i), (ys, j) = (np.unique(axis, return_inverse=True) for axis in centers.T)
    cell = j * len(xs) + i
    if min(len(xs), len(ys)) == 1 or len(np.unique(cell)) < len(xs) * len(ys):
        return ax.scatter(*centers.T, c=values, **style)
    means = np.bincount(cell, values) / np.bincount(cell)  # centres may coincide
    return ax.pcolormesh(xs, ys, means.reshape(len(ys), -1), rasterized=True, **style)
