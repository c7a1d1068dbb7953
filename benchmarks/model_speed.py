"""The time and memory of `GRILClassifier`, with its defaults and with 8 pairs.

Name tables to run only those. The files are those of tasks.py.
"""

import sys
import time
from functools import partial
from typing import Any

import numpy as np
import tasks
from common import hardware, one_core, peak_megabytes, print_header, print_row, race
from contenders import take
from scipy import signal
from sklearn.model_selection import train_test_split

from sklearn_gril import GRILClassifier, ImageGRIL, TimeSeriesGRIL, make_gril_pipeline

COLUMNS = "pairs kept", "ms", "ratio", "ms with 8 pairs", "ratio"


def race_models(name: str, peer: Any, recipe: Any, X: Any, y: Any, new: Any) -> None:
    """`peer` takes the new samples."""
    models = [GRILClassifier(recipe, max_pairs=n).fit(X, y) for n in ("auto", 8)]
    jobs = [partial(own, new) for own in (peer, *(m.predict for m in models))]
    theirs, *ours = 1000 / len(new) * np.array(race(*jobs))
    figures = [f"{v:.2f}" for own in ours for v in (own, theirs / own)]
    print_row(name, f"{theirs:.2f}", len(models[0].pairs_), *figures)


def images() -> None:
    print_header("predict, a sample", "images", "recipe and ridge, ms", *COLUMNS)
    for name in "digits", "BreastMNIST", "blood cells", "textures":
        recipe, X, y, ((train, test), *_), *_ = tasks.IMAGES[name]()
        known = take(X, train), y[train]
        plain = make_gril_pipeline(recipe, "ridge").fit(*known)
        race_models(name, plain.predict, recipe, *known, take(X, test))


def series() -> None:
    from aeon.transformations.collection.convolution_based import MiniRocket

    n_bumps, rng = np.tile([2, 3], 400), np.random.default_rng(0)
    bumps = np.sin(np.outer(n_bumps, np.linspace(0, np.pi, 512))) ** 2
    sets = {"2 or 3 bumps in noise": (bumps + rng.normal(0, 1, bumps.shape), n_bumps)}
    for name in "GunPointAgeSpan", "SwedishLeaf":
        _, X, y, *_ = tasks.SERIES[name]()
        sets[name] = signal.resample(np.array(X, float), 512, axis=1), y
    print_header("predict, for 512 steps", "series", "MiniRocket, ms", *COLUMNS)
    for name, (X, y) in sets.items():
        X, new, y, _ = train_test_split(X, y, test_size=0.5, random_state=0)
        rocket = MiniRocket(random_state=0).fit(X)
        race_models(name, rocket.transform, TimeSeriesGRIL(), X, y, new)


def fit() -> None:
    _, X, y, *_ = tasks.images("mnist", 5)
    models = make_gril_pipeline(ImageGRIL(), "ridge"), GRILClassifier(ImageGRIL())
    plain, own = race(*(partial(model.fit, X, y) for model in models), rounds=3)
    print_header("fit on 1,000 digits", "recipe and ridge, s", "model, s", "ratio")
    print_row(f"{plain:.1f}", f"{own:.1f}", f"{own / plain:.2f}")


def many() -> None:
    """4,000 digits, each in five places; the other 1,000 are scored."""
    _, X, y, *_ = tasks.images("mnist")
    X, new, y, new_y = train_test_split(np.array(X), y, test_size=1000, random_state=0)
    shifts = (0, 0), (0, 1), (1, 0), (0, -1), (-1, 0)
    X, y = np.vstack([np.roll(X, own, (1, 2)) for own in shifts]), np.tile(y, 5)
    print_header("fit on 20,000 digits", "max_pairs", "kept", "s", "MB", "accuracy")
    for max_pairs in "auto", None:
        model, start = GRILClassifier(ImageGRIL(), max_pairs=max_pairs), time.time()
        _, megabytes = peak_megabytes(partial(model.fit, X, y))
        cost = f"{time.time() - start:.0f}", f"{megabytes:,.0f}"
        print_row(max_pairs, len(model.pairs_), *cost, f"{model.score(new, new_y):.1%}")


if __name__ == "__main__":
    print(hardware())
    for table in images, series, fit, many:
        if table.__name__ in (sys.argv[1:] or [table.__name__]):
            with one_core():
                table()
