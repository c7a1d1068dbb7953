import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_union

from sklearn_gril import (
    CellCounts,
    CloudGRIL,
    Graph,
    GraphGRIL,
    ImageBifiltration,
    ImageGRIL,
    Raster,
    TimeSeriesGRIL,
    make_gril_pipeline,
    neighborhoods,
)
from sklearn_gril._utils import limits
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.inspection import describe_features

from ..recipes import same_refusal

RNG = np.random.default_rng(0)
PAIRS = [("intensity", "-gradient"), ("-laplacian", "row")]
IMAGES = [RNG.random(shape) for shape in [(5, 7), (1, 6), (6, 1), (1, 1), (9, 8)]]
VOLUMES = list(RNG.random((2, 5, 6, 7)))
SCANS = [Raster(v, mask=v > 0.2, spacing=(2, 1, 1)) for v in VOLUMES]
TABLES = [
    pd.DataFrame(RNG.random((n, 2)), columns=["x", "y"]).assign(type=np.arange(n) % 2)
    for n in (20, 1, 0, 30)
]
CASES = {
    "images": (ImageGRIL(pairs=PAIRS), IMAGES),
    "a longer worm, no grid": (ImageGRIL(ell=2, grid_resolution=None), IMAGES[:1]),
    "colour": (ImageGRIL(channel_axis=-1), RNG.random((1, 5, 6, 3))),
    "volumes": (ImageGRIL(pairs=PAIRS), VOLUMES),
    "masks": (ImageGRIL(pairs=PAIRS), SCANS),
    "series": (
        TimeSeriesGRIL(pairs=[("value", "-slope")]),
        [RNG.random(n) for n in (1, 9, 4095, 4096, 4097, 8193)],
    ),
    "tables": (CloudGRIL(types="type"), TABLES),
    "neighbourhoods": (CloudGRIL(types="type"), neighborhoods(TABLES[0], 0.4)),
    "space": (CloudGRIL(homology_dimensions=0), RNG.random((2, 15, 3))),
    "Rips": (CloudGRIL(), RNG.random((2, 15, 5))),
    "graphs": (GraphGRIL(), [*make_hourglass(2, (4, 6), 0)[0], Graph(0, [])]),
}


def by_definition(bifiltration, n_bins, dimension=None):
    values = bifiltration.values
    if dimension is not None:
        values = values[bifiltration.dimensions == dimension]
    ends = np.append(np.arange(1, n_bins) + 1e-9, np.inf) / n_bins
    x, y = (own[:, None] <= ends for own in values.T)
    below = x.T.astype(int) @ y
    return np.diff(np.diff(below, axis=0, prepend=0), axis=1, prepend=0), below


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_they_are_the_cells_of_the_recipes_bifiltrations(case):
    recipe, X = CASES[case]
    fitted = clone(recipe).fit(X)
    built = [fitted.bifiltrations(sample) for sample in X]
    counts = CellCounts(recipe)
    expected = [np.ravel([by_definition(b, 10) for b in own]) for own in built]
    assert_array_equal(counts.fit_transform(X), expected)
    assert_array_equal(counts.transform(X), expected)
    assert counts.pairs_ == fitted.pairs_

    apart = CellCounts(recipe, n_bins=3, by_dimension=True).fit(X)
    top = max(b.dimension for own in built for b in own)
    expected = [
        [[by_definition(b, 3, q) for q in range(top + 1)] for b in own] for own in built
    ]
    assert_array_equal(apart.transform(X).reshape(-1, *apart.feature_shape_), expected)


@pytest.mark.parametrize("n_bins", [1, 100])
def test_the_fewest_and_the_most_bins(n_bins):
    counts = CellCounts(ImageGRIL(pairs=PAIRS), n_bins=n_bins).fit(SCANS)
    expected = [
        by_definition(b, n_bins) for b in counts.recipe_.bifiltrations(SCANS[0])
    ]
    assert_array_equal(counts.transform(SCANS)[0], np.ravel(expected))


def test_names():
    recipe = TimeSeriesGRIL(pairs=[("value", "-time")])
    counts = CellCounts(recipe, n_bins=2, by_dimension=True)
    index = pd.Index([5], name="id")
    X = pd.Series([np.array([0, 1, 3, 2.0])], index)
    table = counts.set_output(transform="pandas").fit_transform(X)
    assert table.index.equals(index)
    assert table.at[5, "value_up_time_down_dim0_in_x0_y1"] == 2
    assert table.at[5, "value_up_time_down_dim1_below_x1_y1"] == 3


def test_it_refuses_what_its_recipe_does():
    for X in [np.full((3, 3), np.nan)], [IMAGES[0], VOLUMES[0]], IMAGES[0], []:
        same_refusal(ImageGRIL(), CellCounts(ImageGRIL()), X)
    with pytest.raises(ValueError, match="check_units"):
        CellCounts(ImageGRIL()).fit(IMAGES).transform([255 * IMAGES[0]] * 3)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        (CellCounts(ImageBifiltration()), "recipe must be"),
        (CellCounts(ImageGRIL), "recipe must be"),
        (CellCounts(ImageGRIL(), n_bins=0), "n_bins"),
        (CellCounts(ImageGRIL(), n_bins=101), "n_bins"),
        (CellCounts(ImageGRIL(), n_bins=2.5), "n_bins"),
        (CellCounts(ImageGRIL(), by_dimension="yes"), "by_dimension"),
    ],
)
def test_bad_arguments(counts, message):
    with pytest.raises((TypeError, ValueError), match=message):
        counts.fit(IMAGES)
    with pytest.raises(NotFittedError):
        counts.transform(IMAGES)


def test_only_a_fit_changes_the_features_and_the_given_recipe_stays():
    recipe = ImageGRIL(pairs=PAIRS, dtype=np.float32, n_jobs=2)
    before, counts = joblib.hash(recipe), CellCounts(recipe)
    expected = counts.fit_transform(IMAGES)
    assert joblib.hash(recipe) == before
    counts.set_params(n_bins=2, recipe__pairs=PAIRS[:1])
    loaded = pickle.loads(pickle.dumps(counts))
    assert_array_equal(loaded.transform(IMAGES), expected, strict=True)
    assert expected.dtype == np.float32
    assert loaded.fit_transform(IMAGES).shape == (5, 8)


def test_inspection_tells_counts_from_features_in_a_union():
    recipe = ImageGRIL(pairs=PAIRS)
    model = make_gril_pipeline(make_union(recipe, CellCounts(recipe)), "ridge")
    model.fit(IMAGES, [0, 1, 0, 1, 0])
    names = describe_features(model)["name"]
    assert list(names) == list(model["gril"].get_feature_names_out())


def test_the_limit_on_features(monkeypatch):
    monkeypatch.setattr(limits, "FEATURES", 10_000)
    counts = CellCounts(TimeSeriesGRIL(pairs=[("value", "time")]), n_bins=100)
    with pytest.raises(ValueError, match="20,000 features.*10,000. Lower n_bins"):
        counts.fit([[1, 2, 3]])
    assert not hasattr(counts, "recipe_")
