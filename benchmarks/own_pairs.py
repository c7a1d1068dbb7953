"""What `select` saves."""

from functools import partial

import numpy as np
from common import hardware, one_core, print_header, print_row, race
from tasks import FOLDER

from sklearn_gril import ImageGRIL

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


def main() -> None:
    print_header(
        f"select of 2 pairs, in {N_DRAWS} draws, on one core of: {hardware()}",
        *("50 images of", "whole recipe, ms", "median times faster", "least"),
    )
    with one_core():
        for name in "mnist", "textures":
            time_selection(name)


if __name__ == "__main__":
    main()
