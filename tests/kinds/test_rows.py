"""What workers get, and what one pass over the samples gives."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone

from sklearn_gril import (
    AlphaBifiltration,
    CellCounts,
    CloudGRIL,
    DelayEmbedding,
    GraphGRIL,
    ImageGRIL,
    TimeSeriesGRIL,
)
from sklearn_gril._estimators.counts import Counts
from sklearn_gril._kinds.rows import Landscapes, compute_rows
from sklearn_gril._utils import batches
from sklearn_gril.datasets import make_hourglass

RNG = np.random.default_rng(0)
IMAGES, GRAPHS = RNG.random((3, 9, 8)), make_hourglass(3, (4, 6), 0)[0]
CASES = {
    "pixels": (ImageGRIL(), "row", IMAGES, np.square),
    "masks": (ImageGRIL(), "row", np.ma.masked_less(IMAGES, 0.1), np.square),
    "cubes": (ImageGRIL(ell=2), "row", IMAGES, np.square),
    "exact": (TimeSeriesGRIL(grid_resolution=None), "time", IMAGES[0], np.square),
    "graphs": (GraphGRIL(), "degree", GRAPHS, lambda g: g.node_data["order"]),
    "plane": (CloudGRIL(), "radius", IMAGES[:, :, :2], lambda c: c[:, 0]),
    "space": (CloudGRIL(), "radius", IMAGES[:, :, :3], lambda c: c[:, 0]),
}


@pytest.mark.parametrize("by_dimension", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_one_pass_gives_gril_and_the_counts(case, by_dimension):
    recipe, other, X, function = CASES[case]
    calls = []

    def counted(sample):
        calls.append(sample)
        return function(sample)

    recipe = clone(recipe).set_params(pairs=[(counted, other), (other, counted)])
    apart = recipe, CellCounts(recipe, n_bins=7, by_dimension=by_dimension)
    expected = np.hstack([own.fit_transform(X) for own in apart])
    calls.clear()
    fitted, jobs = recipe._fitted, batches.Jobs.of(recipe)
    outputs = [Landscapes(fitted.plan, 2), Counts.of(fitted, 7, by_dimension)]
    rows = compute_rows(fitted, outputs, fitted.samples(X), float, jobs)
    assert_array_equal(rows, expected)
    assert len(calls) == len(X)


@pytest.mark.parametrize(
    ("estimator", "X"),
    [
        (ImageGRIL(channel_axis=0, n_centers=1), RNG.random((2, 17, 5, 5))),
        (GraphGRIL(), GRAPHS),
        (CloudGRIL(marks=range(2, 19)), RNG.random((2, 9, 19))),
        (AlphaBifiltration(), IMAGES[:, :, :2]),
        (DelayEmbedding(), IMAGES[0]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_workers_never_get_the_estimator(estimator, X, monkeypatch):
    def send(function, calls, n_jobs):
        sent.extend(pickled := [pickle.dumps(call) for call in calls])
        return [function(*pickle.loads(call)) for call in pickled]

    sent, expected = [], estimator.fit_transform(X)
    monkeypatch.setattr(batches, "_starmap", send)
    assert all(map(np.array_equal, estimator.fit(X).transform(X), expected))
    assert sent
    assert not any(type(estimator).__name__.encode() in call for call in sent)


def test_a_subclass_may_have_a_scale_of_its_own():
    class Scaled(CloudGRIL):
        def __init__(self, scale=2.0):
            super().__init__()
            self.scale = scale

    clouds = list(np.random.default_rng(0).random((2, 20, 2)))
    found = Scaled().fit_transform(clouds)
    assert np.array_equal(found, CloudGRIL().fit_transform(clouds))
