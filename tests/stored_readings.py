"""Input that release 0.2 read in a way of its own, which its fitted models must keep.

That release wrote stored/readings_format_2.pkl, by `python -m tests.stored_readings`.
The file holds no table, since those of pandas and polars do not outlast their version.
"""

import pickle
import warnings
from itertools import product

import numpy as np
import pandas as pd
import polars as pl

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    CloudGRIL,
    Graph,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)

from .stored_cases import FOLDER, run

PATH = FOLDER / "readings_format_2.pkl"
SMALL = {"n_centers": (1, 2), "k_max": 1, "pooling": "sum"}


def cases():
    """By name, an estimator that is not fitted, and its input."""
    rng = np.random.RandomState(0)
    u, v, w = rng.rand(3, 12)
    lattice = np.column_stack([list(product(range(4), range(5))), rng.rand(20)])
    steps = pd.DataFrame(rng.rand(2, 12)).add_prefix("t").sort_index(axis=1)
    shares = rng.rand(1, 3, 3, 2)
    kinds = {"u": u, "v": v, "kind": [1.0, 2.0, np.nan] * 4}
    text = {"u": u, "v": v, "w": list(map(str, w))}
    ring = Graph(4, [(0, 1), (1, 2), (2, 3), (0, 3)], edge_data={"w": [9, 1, 9, 5]})
    complete = np.abs(u[:5] - u[:5, None])
    exact = SMALL | {"grid_resolution": None}
    return {
        "area": (CloudGRIL(**SMALL), [pd.DataFrame({"x": u, "y": v, "area": w})]),
        "ids": (AlphaBifiltration(), [pd.DataFrame({"id": range(12), "u": u, "v": v})]),
        "text": (AlphaBifiltration(), [pd.DataFrame(text)]),
        "NaN": (CloudGRIL(types="kind", **SMALL), [pl.DataFrame(kinds)]),
        "lattice": (CloudGRIL(marks=2, **exact | {"n_centers": 4}), [lattice]),
        "distances": (RipsBifiltration(), [complete]),
        "4-D": (CloudGRIL(**SMALL), rng.rand(1, 9, 4)),
        "2-D and 3-D": (AlphaBifiltration(), [rng.rand(4, 2), rng.rand(4, 3)]),
        "steps": (TimeSeriesBifiltration(), steps),
        "channels last": (TimeSeriesBifiltration(), rng.rand(2, 6, 2)),
        "one channel last": (TimeSeriesBifiltration(), rng.rand(2, 6, 1)),
        "orders": (
            TimeSeriesBifiltration(0, 1),
            [pd.DataFrame({"a": u, "b": v}), pd.DataFrame({"b": u, "a": v})],
        ),
        "series": (TimeSeriesGRIL(**SMALL), rng.randint(5, size=(2, 9))),
        "colours": (ImageBifiltration(), rng.rand(2, 2, 2, 3)),
        "narrow": (ImageBifiltration(), rng.rand(8, 8, 1)),
        "images and volumes": (ImageGRIL(**SMALL), [rng.rand(3, 3), rng.rand(2, 2, 2)]),
        "shares": (
            ImageBifiltration("intensity", "gradient", channel_axis=-1, sigma=0),
            np.concatenate([shares / 3, 0.7 - shares / 3], axis=-1),
        ),
        "weights": (GraphGRIL(["degree"], edge_attributes="w", **SMALL), [ring]),
        "complete": (GraphGRIL(["degree", "hks"], **SMALL), [complete] * 2),
        "unscaled": (GRILVectorizer(n_centers=2), [Bifiltration([[0]], [[99, 0]])]),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    fitted = {name: (own.fit(X), run(own, X)) for name, (own, X) in cases().items()}
    with PATH.open("xb") as file:
        pickle.dump(fitted, file, protocol=4)
