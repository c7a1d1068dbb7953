"""What `select` saves, and whether a weak channel survives among eight loud ones."""

from functools import partial
from typing import Any

import numpy as np
from common import hardware, one_core, print_header, print_row, race
from contenders import RIDGE, TREES
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from tasks import FOLDER, FOLDS, among_loud_channels

from sklearn_gril import ImageGRIL, TimeSeriesGRIL

N_DRAWS = 10


def time_selection(name: str) -> None:
    """Each draw takes every feature of two pairs, which is the most that they cost."""
    images = np.load(FOLDER / f"{name}.npz")["images"][::10][:50]
    recipe, rng = ImageGRIL().fit(images), np.random.default_rng(0)
    by_pair = np.arange(np.prod(recipe.feature_shape_)).reshape(len(recipe.pairs_), -1)
    draws = [rng.permutation(by_pair)[:2].ravel() for _ in range(N_DRAWS)]
    parts = map(recipe.select, draws)
    whole, *others = race(*(partial(t.transform, images) for t in (recipe, *parts)))
    least, median = whole / np.quantile(others, [1, 0.5])
    print_row(name, f"{1000 * whole:,.0f}", f"{median:.1f}", f"{least:.1f}")


def score_channels(name: str, recipe: Any, weak: Any, labels: Any) -> None:
    def score(classifier: Any, X: Any, **params: Any) -> str:
        model = make_pipeline(recipe(dtype=np.float32, **params), classifier)
        scores = 100 * cross_val_score(model, X, labels, cv=FOLDS, n_jobs=-1)
        return f"{scores.mean():.1f} ± {scores.std():.1f}"

    nine = among_loud_channels(weak.astype(float))
    for kind, model in ("forest", TREES), ("ridge", RIDGE):
        alone, without = score(model, nine[..., -1]), score(model, nine[..., 0])
        among = score(model, nine, channel_axis=-1)
        print_row(f"{name}, {kind}", alone, among, without)


def main() -> None:
    print_header(
        f"select of 2 pairs, in {N_DRAWS} draws, on one core of: {hardware()}",
        *("50 images of", "whole recipe, ms", "median times faster", "least"),
    )
    with one_core():
        for name in "mnist", "textures":
            time_selection(name)

    print_header(
        "Accuracy in %, over five folds",
        *("the weak channel", "alone", "among eight loud ones", "a loud one alone"),
    )
    digits = np.load(FOLDER / "mnist.npz")
    images, labels = digits["images"][::10, ::2, ::2], digits["labels"][::10]
    score_channels("500 digits, 14 x 14", ImageGRIL, images, labels)
    data = np.load(FOLDER / "ucr" / "GunPoint.npz")
    series, labels = (
        np.concatenate([data[f"{k}_train"], data[f"{k}_test"]]) for k in "Xy"
    )
    score_channels("GunPoint", TimeSeriesGRIL, series, labels)


if __name__ == "__main__":
    main()
