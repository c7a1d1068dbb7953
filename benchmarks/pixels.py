"""Series, images and volumes with ell = 1, against the fastest peer of each.

The peers are gudhi's `CubicalPersistence` for images, cripser for volumes, and
MiniRocket for series. All start from raw samples. Name tables to run only those.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from common import (
    hardware,
    one_core,
    peak_megabytes,
    print_header,
    print_row,
    race,
    take_turns,
)
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from sklearn.base import clone

from sklearn_gril import ImageGRIL, TimeSeriesGRIL
from sklearn_gril.inspection import explain, saliency

_Array = NDArray[np.float64]


def blurred(sigma: float, noise: _Array) -> _Array:
    return gaussian_filter(noise, [0] + [sigma] * (noise.ndim - 1))


FIELDS: dict[str, Callable[[_Array], _Array]] = {
    "noise": lambda noise: noise,
    "fine": partial(blurred, 1),
    "smooth": partial(blurred, 3),
    "mask": lambda noise: 1.0 * (blurred(3, noise) > 0.5),
    "constant": np.zeros_like,
}


def draw(field: str, n: int, *shape: int) -> _Array:
    return FIELDS[field](np.random.default_rng(0).random((n, *shape)))


def recipe_for(X: _Array, **params: Any) -> Any:
    return (TimeSeriesGRIL if X.ndim == 2 else ImageGRIL)(**params)


def size(X: _Array) -> str:
    return " x ".join(f"{side:,}" for side in X.shape[1:])


def print_figures(*cells: Any) -> None:
    print_row(*(c if isinstance(c, str) else f"{float(f'{c:.3g}'):,g}" for c in cells))


def images() -> None:
    from gudhi.sklearn.cubical_persistence import CubicalPersistence

    print_header(
        "Milliseconds for one diagram, and for one of the pairs",
        *("images", "gudhi", "transform", "ratio", "with fit", "ratio"),
    )
    for n, side in (200, 64), (12, 256):
        for field in FIELDS:
            X = draw(field, n, side, side)
            recipe, peer = ImageGRIL().fit(X), CubicalPersistence([0, 1])
            jobs = peer.fit_transform, recipe.transform, clone(recipe).fit_transform
            times = 1000 / n * np.array(race(*(partial(j, X) for j in jobs), rounds=3))
            own, both = times[1:] / len(recipe.pairs_)
            name = f"{size(X)}, {field}"
            print_figures(name, times[0], own, own / times[0], both, both / times[0])


def volumes() -> None:
    """Of the large ones, each pair is taken in one direction only."""
    import cripser

    print_header(
        "Milliseconds for one diagram, and for one pair in transform",
        *("volume", "cripser", "H0 and H2", "ratio", "with H1", "ratio"),
    )
    pairs = ImageGRIL().fit(draw("noise", 1, 5, 5, 5)).pairs_
    for side, own, rounds in (28, pairs, 3), (128, pairs[::4], 1):
        for field in FIELDS:
            X = draw(field, 1, side, side, side)
            jobs = [partial(cripser.computePH, X[0], maxdim=2)] + [
                partial(ImageGRIL(pairs=own, homology_dimensions=q).fit(X).transform, X)
                for q in ((0, 2), (0, 1, 2))
            ]
            peer, *times = 1000 * np.array(race(*jobs, rounds=rounds))
            two, three = np.divide(times, len(own))
            name = f"{size(X)}, {field}"
            print_figures(name, peer, two, two / peer, three, three / peer)


def series() -> None:
    from aeon.transformations.collection.convolution_based import MiniRocket

    print_header(
        "Milliseconds for a series of 512 steps",
        *("series", "MiniRocket", "transform", "ratio", "with fit", "ratio"),
    )
    for field in "noise", "smooth":
        X = draw(field, 500, 512)
        models = MiniRocket(random_state=0).fit(X), TimeSeriesGRIL().fit(X)
        jobs = [m.transform for m in models] + [clone(m).fit_transform for m in models]
        times = 1000 / len(X) * np.array(race(*(partial(j, X) for j in jobs), rounds=3))
        peer, own, peer_fitting, both = times
        print_figures(field, peer, own, own / peer, both, both / peer_fitting)


def corners() -> None:
    print_header(
        "transform with connectivity='full', over that with 1", "samples", *FIELDS
    )
    for n_samples, *shape in (
        (100, 28, 28),
        (4, 128, 128),
        (1, 512, 512),
        (2, 28, 28, 28),
        (1, 64, 64, 64),
    ):
        ratios = []
        for field in FIELDS:
            X = draw(field, n_samples, *shape)
            recipes = [ImageGRIL(connectivity=own).fit(X) for own in (1, "full")]
            sides, full = race(
                *(partial(own.transform, X) for own in recipes), rounds=3
            )
            ratios.append(full / sides)
        print_figures(size(X), *ratios)


def growth() -> None:
    print_header("transform at ten times the size", "small sample", *FIELDS)
    for shapes in [
        ((5000,), (50_000,)),
        ((81, 81), (256, 256)),
        ((324, 324), (1024, 1024)),
        ((28, 28, 28), (60, 60, 61)),
    ]:
        ratios = []
        for field in FIELDS:
            samples = [draw(field, 1, *shape) for shape in shapes]
            jobs = (partial(recipe_for(X).fit(X).transform, X) for X in samples)
            small, large = race(*jobs, rounds=1 if len(shapes[0]) == 3 else 2)
            ratios.append(large / small)
        print_figures(size(samples[0]), *ratios)


def explanations() -> None:
    print_header(
        "Over the time of one sample's transform, with a weight on every feature",
        *("sample", "saliency of noise", "of a smooth field", "explain, at worst"),
    )
    for shape in (512,), (40, 40), (256, 256), (21, 17, 26):
        ratios = []
        for field in "noise", "smooth":
            X = draw(field, 1, *shape)
            recipe = recipe_for(X).fit(X)
            (row,) = recipe.transform(X)
            own, *others = race(
                partial(recipe.transform, X),
                partial(saliency, recipe, X[0], np.ones(len(row))),
                partial(explain, recipe, X[0], row.argmax()),
            )
            ratios.append(np.divide(others, own))
        print_figures(size(X), ratios[0][0], ratios[1][0], np.max(ratios, axis=0)[1])


def threads() -> None:
    print_header(
        "transform with n_jobs=2 against one thread",
        *("input", "ratio of best times", "median ratio within a round"),
    )
    for name, X in [
        ("100 images of 64 x 64", draw("fine", 100, 64, 64)),
        ("one of 512 x 512", draw("fine", 1, 512, 512)),
    ]:
        jobs = (partial(ImageGRIL(n_jobs=n).fit(X).transform, X) for n in (1, 2))
        one, two = take_turns(*jobs, rounds=7).T
        print_figures(name, one.min() / two.min(), np.median(one / two))


def _cost(field: str, shape: tuple[int, ...], pairs: Any) -> tuple[Any, ...]:
    X = draw(field, 1, *shape)
    start = time.perf_counter()
    recipe = recipe_for(X, pairs=pairs, homology_dimensions=sorted({0, len(shape) - 1}))
    _, megabytes = peak_megabytes(partial(recipe.fit_transform, X))
    seconds = time.perf_counter() - start
    name = "all" if pairs == "auto" else "one"
    return f"{size(X)}, {field}", name, seconds, megabytes


def _costs(*cases: tuple[str, tuple[int, ...], Any]) -> None:
    print_header("fit_transform, beyond its input", "sample", "pairs", "s", "MB")
    for case in cases:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            print_figures(*pool.submit(_cost, *case).result())


def memory() -> None:
    _costs(*((field, (1024, 1024), "auto") for field in ("noise", "smooth", "mask")))


def limits() -> None:
    pair = [("intensity", "gradient")]
    _costs(
        ("fine", (2**26,), [("value", "slope")]),
        ("fine", (8192, 8192), pair),
        ("smooth", (406, 406, 406), pair),
    )


if __name__ == "__main__":
    tables = images, volumes, series, corners, growth, explanations, memory
    tables += threads, limits
    print(hardware())
    for table in tables:
        if table.__name__ not in (sys.argv[1:] or [table.__name__]):
            continue
        if table is threads:
            table()
        else:
            with one_core():
                table()
