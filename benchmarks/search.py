"""What a plain `GridSearchCV` gains from the cache, and what one pass pays for it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from common import hardware, marked_ring, one_core, print_header, print_row, race
from sklearn.model_selection import GridSearchCV

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    GraphBifiltration,
    RipsBifiltration,
    make_gril_pipeline,
    set_cache_limit,
)
from sklearn_gril.datasets import fetch_tu_dataset, make_orbits

GRID = {"gril__grid_resolution": [0.04, 0.02, 0.01], "gril__ell": [1, 2, 3]}


def without_cache(job: Callable[[], Any]) -> None:
    limit = set_cache_limit(0)
    job()
    set_cache_limit(limit)


def cases() -> Iterator[tuple[str, Any, Any, Any]]:
    for size in 1000, 200:
        name = f"200 orbits of {size:,} points, alpha"
        yield name, AlphaBifiltration(), *make_orbits(200, size, random_state=0)
    rings = [marked_ring(200, 8, seed)[0] for seed in range(50)]
    yield "50 rings of 200 points in 8-D, Rips", RipsBifiltration(), rings, [0, 1] * 25
    orbits = make_orbits(50, 1000, random_state=0)
    yield "50 orbits of 1,000 points, `CloudGRIL`", CloudGRIL(), *orbits
    for name in "MUTAG", "PROTEINS":
        yield name, GraphBifiltration(), *fetch_tu_dataset(name, return_X_y=True)


def main() -> None:
    print_header(
        f"Seconds on one core of: {hardware()}",
        *("samples", "search", "with no cache", "times faster"),
        *("one pass", "over that with no cache"),
    )
    for name, first, X, y in cases():
        model = make_gril_pipeline(first, "svm")
        search = partial(GridSearchCV(model, GRID, cv=5, refit=False).fit, X, y)
        once = partial(model[:-2].fit_transform, X)
        searches = race(search, partial(without_cache, search), rounds=2)
        passes = race(once, partial(without_cache, once), rounds=7)
        figures = *searches, np.divide(*searches[::-1]), passes[0], np.divide(*passes)
        print_row(name, *(f"{figure:.3g}" for figure in figures))


if __name__ == "__main__":
    with one_core():
        main()
