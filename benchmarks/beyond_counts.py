"""Where does homology see what counts of the same cells do not?

Each row has a recipe with its defaults, one parameter of the same functions, and
`CellCounts`, all with the classifier "ridge". Name tables to run only those. $SCORES
works as in accuracy.py.
"""

import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import made_up
import numpy as np
import tasks
from common import print_header, print_row
from contenders import (
    ONE_PARAMETER,
    RIDGE,
    Scores,
    against_counts,
    cross_validate,
    one_parameter,
    verdict,
)
from joblib import Memory, Parallel, delayed
from sklearn.base import clone
from sklearn.model_selection import StratifiedShuffleSplit
from sklearn.pipeline import make_pipeline
from tasks import Task

from sklearn_gril import CloudGRIL, GraphGRIL, ImageGRIL
from sklearn_gril.datasets import make_orbits

N_DRAWS, N_TESTED = 5, 200
Loader = Callable[[], Task]


def few(load: Loader, n_trained: int) -> Task:
    task = load()
    n_tested = min(N_TESTED, len(task.y) - n_trained)
    draws = StratifiedShuffleSplit(
        N_DRAWS, train_size=n_trained, test_size=n_tested, random_state=0
    )
    return task._replace(folds=list(draws.split(task.y, task.y)))


def distorted(distort: Any, also_in_training: bool) -> Task:
    recipe, X, y, folds, *_ = few(tasks.digits, 300)
    rng = np.random.default_rng(0)
    X = [image / 1 for image in X] + [distort(image, rng) for image in X]
    folds = [(a + len(y) * also_in_training, b + len(y)) for a, b in folds]
    return Task(recipe, X, np.tile(y, 2), folds, has_shapes=True)


def generated(recipe: Any, make: Any) -> Task:
    """Each draw has samples of its own: 60 to train, and 100 to test."""
    rng, y = np.random.default_rng(0), np.arange(160 * N_DRAWS) % 2
    folds = [np.split(own, [60]) for own in np.split(np.arange(len(y)), N_DRAWS)]
    return Task(recipe, [make(label, rng) for label in y], y, folds)


def orbits() -> Task:
    X, y = make_orbits(500, random_state=1)
    return Task(CloudGRIL(), list(X), y, [])


def balanced_vessels() -> Task:
    """Every aneurysm, and as many others."""
    recipe, X, y, *_ = tasks.vessels()
    kept = np.argsort(y == 0, kind="stable")[: 2 * np.count_nonzero(y)]
    return Task(recipe, [X[i] for i in kept], y[kept], [])


# Each table has its rows, and arguments of the recipe to try beside its defaults.
TABLES: dict[str, tuple[dict[str, Loader], dict[str, Any]]] = {
    "images": (
        {
            "digits, 50 to train": partial(few, tasks.digits, 50),
            "textures, 45 to train": partial(few, tasks.textures, 45),
            "BreastMNIST, 50 to train": partial(few, tasks.IMAGES["BreastMNIST"], 50),
            "turned digits": partial(distorted, made_up.turned, True),
            "bent digits": partial(distorted, made_up.bent, True),
            "bent digits, trained on plain ones": partial(
                distorted, made_up.bent, False
            ),
            "5 or 6 blobs": partial(generated, ImageGRIL(), made_up.blobs),
            "a closed ring among arcs": partial(generated, ImageGRIL(), made_up.rings),
        },
        {},
    ),
    "volumes": (
        {
            "vessels, 40 to train": partial(few, balanced_vessels, 40),
            "a pit or a hole in a shell": partial(
                generated, ImageGRIL(), made_up.shell
            ),
            "a closed or a cut tube": partial(generated, ImageGRIL(), made_up.tube),
        },
        {"homology_dimensions": (0, 2)},
    ),
    "clouds": (
        {
            "orbits, 50 to train": partial(few, orbits, 50),
            "DHFR's atoms, 50 to train": partial(few, tasks.atoms, 50),
            "5 or 6 clusters": partial(generated, CloudGRIL(), made_up.clusters),
            "a circle among arcs": partial(generated, CloudGRIL(), made_up.circles),
        },
        {"ell": 1, "k_max": 4},
    ),
    "graphs": (
        {
            f"{name}, 50 to train": partial(few, partial(tasks.graph_set, name), 50)
            for name in ("MUTAG", "PROTEINS", "DHFR", "IMDB-BINARY")
        }
        | {"3 or 4 communities": partial(generated, GraphGRIL(), made_up.communities)},
        {"ell": 1, "k_max": 4, "pooling": ("count", "sum")},
    ),
}


def score(table: str, row: str) -> Scores:
    rows, params = TABLES[table]
    task = rows[row]()
    scores = one_parameter(task, RIDGE) | against_counts(task, {"": RIDGE})
    other = make_pipeline(clone(task.recipe).set_params(**params), RIDGE)
    return scores | cross_validate({"other": other} if params else {}, task)


def main(table: str) -> None:
    rows, params = TABLES[table]
    kept = Memory(os.environ.get("SCORES"), verbose=0).cache(score)
    results = Parallel(n_jobs=-1)(delayed(kept)(table, row) for row in rows)
    other = ", ".join(f"{key}={value}" for key, value in params.items())
    columns = "recipe", "over one parameter", "over cell counts"
    print_header(table, "task", *columns, *[f"with {other}"] * bool(params))
    for row, scores in zip(rows, results, strict=True):
        leads = verdict(scores, ONE_PARAMETER), verdict(scores, ["cell counts"])
        means = [
            f"{np.mean(scores[k]):.1f}" for k in ("recipe", "other") if k in scores
        ]
        print_row(row, means[0], *(lead.split(" (")[0] for lead in leads), *means[1:])


if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        main(name)
