"""A grid search's scores."""

from collections import defaultdict
from numbers import Real
from typing import Any

import numpy as np

from ._axes import as_typed, one_axes


def plot_grid_search(
    search: Any,
    *,
    x: str = "grid_resolution",
    y: str = "ell",
    metric: str = "score",
    ax: Any = None,
) -> Any:
    """Draw a search's mean validation score over two parameters.

    If other parameters were searched too, each cell shows the best over them.

    Parameters
    ----------
    search : GridSearchCV or RandomizedSearchCV
        A fitted search.
    x : str, default="grid_resolution"
        The parameter along the columns. The step's prefix may be left out.
    y : str, default="ell"
        The parameter along the rows.
    metric : str, default="score"
        The scorer's name, if the search had several.
    ax : Axes, default=None
        Where to draw.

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
    scores = defaultdict(list)
    for params, score in zip(
        results["params"], results[f"mean_test_{metric}"], strict=True
    ):
        scores[tuple(_label(params.get(key, "default")) for key in keys)].append(score)
    columns, rows = (
        list(dict.fromkeys(labels)) for labels in zip(*scores, strict=True)
    )
    table = np.array(
        [[np.fmax.reduce([np.nan, *scores[c, r]]) for c in columns] for r in rows]
    )

    ax = one_axes(ax)
    image = ax.imshow(table, origin="lower", aspect="auto")
    for (row, column), score in np.ndenumerate(table):
        color = "white" if image.norm(score) < 0.5 else "black"
        ax.text(column, row, f"{score:.3f}", ha="center", va="center", color=color)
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
