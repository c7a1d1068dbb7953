"""A grid search's scores."""

from numbers import Real
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle

from ._axes import as_typed, one_axes


def plot_grid_search(
    search: Any,
    *,
    x: str = "grid_resolution",
    y: str = "ell",
    metric: str = "score",
    ax: Any = None,
) -> Any:
    """Draw a search's mean validation score over two parameters, as a heat map.

    Each square also gives the standard deviation over the folds, and the best square is
    framed. The colours span at least four such deviations, so that a difference within
    the noise looks small. If other parameters were searched too, each square shows the
    best score over those.

    Parameters
    ----------
    search : GridSearchCV or RandomizedSearchCV
        A fitted search.
    x : str, default="grid_resolution"
        The parameter that varies from column to column. The prefix of its pipeline
        step, such as ``gril__``, may be left out.
    y : str, default="ell"
        The parameter that varies from row to row.
    metric : str, default="score"
        The scorer's name, if the search had several.
    ax : Axes, default=None
        The matplotlib axes to draw on. By default, new ones are made.

    Returns
    -------
    Axes
    """
    results = getattr(search, "cv_results_", None)
    if results is None:
        raise TypeError("search must be a fitted search, which has cv_results_.")
    if f"mean_test_{metric}" not in results:
        known = [key[10:] for key in results if key.startswith("mean_test_")]
        raise ValueError(f"metric must be one of {known}; got {metric!r}.")
    keys = [_find_parameter(name, results["params"]) for name in (x, y)]
    means = np.asarray(results[f"mean_test_{metric}"], dtype=float)
    deviations = results.get(f"std_test_{metric}", np.zeros(len(means)))
    cells = [[_label(p.get(key, "default")) for key in keys] for p in results["params"]]
    columns, rows = (list(dict.fromkeys(labels)) for labels in zip(*cells, strict=True))
    table, spread = np.full((2, len(rows), len(columns)), np.nan)
    # The best comes last; of equals it is the first, as in scikit-learn.
    order = np.argsort(-means, kind="stable")[::-1]
    best, winner = 1.0, None
    for i in order[np.isfinite(means[order])]:
        best, winner = means[i], (rows.index(cells[i][1]), columns.index(cells[i][0]))
        table[winner], spread[winner] = best, deviations[i]

    ax = one_axes(ax)
    span = (winner and max(best - np.nanmin(table), 4 * np.nanmedian(spread))) or 1
    style = {"cmap": "Blues", "vmin": best - span, "vmax": best}
    image = ax.imshow(table, origin="lower", aspect="auto", **style)
    for cell in zip(*np.nonzero(np.isfinite(table)), strict=True):
        ax.text(
            *cell[::-1],
            f"{table[cell]:.3f}\n\N{PLUS-MINUS SIGN} {spread[cell]:.3f}",
            ha="center",
            va="center",
            color="white" if image.norm(table[cell]) > 0.55 else "black",
            fontweight="bold" if cell == winner else "normal",
        )
    if winner:
        corner = winner[1] - 0.48, winner[0] - 0.48
        ax.add_patch(Rectangle(corner, 0.96, 0.96, fill=False, ec="darkorange", lw=3))
    ax.set_xticks(range(len(columns)), [as_typed(text) for text in columns])
    ax.set_yticks(range(len(rows)), [as_typed(text) for text in rows])
    ax.set(xlabel=as_typed(x), ylabel=as_typed(y))
    ax.figure.colorbar(image, ax=ax, label=f"mean validation {as_typed(metric)}")
    return ax


def _label(value: Any) -> str:
    return f"{value:g}" if isinstance(value, Real) else str(value)


def _find_parameter(name: str, candidates: list[dict[str, Any]]) -> str:
    searched = sorted({key for params in candidates for key in params})
    matches = [key for key in searched if f"__{key}".endswith(f"__{name}")]
    if len(matches) != 1:
        raise ValueError(
            f"{name!r} must name one of the searched parameters {searched}."
        )
    return matches[0]
