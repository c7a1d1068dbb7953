"""Of few values, each has a grade of its own, however rare it is."""

import numpy as np
import pytest

from sklearn_gril import (
    AlphaBifiltration,
    Graph,
    GraphBifiltration,
    ImageBifiltration,
    TimeSeriesBifiltration,
)
from sklearn_gril._axes import scales
from sklearn_gril.descriptors import NodeAttribute

POINTS = np.random.default_rng(0).random((2000, 2))
CASES = {
    "amounts": (
        GraphBifiltration(NodeAttribute("a")),
        lambda a: Graph(2000, [], {"a": a}),
    ),
    "labels": (
        GraphBifiltration(NodeAttribute("a", categories=list(map(str, range(64))))),
        lambda a: Graph(2000, [], {"a": a.astype(str)}),
    ),
    "marks": (AlphaBifiltration(2), lambda a: np.c_[POINTS, a]),
    "pixels": (ImageBifiltration(scale="foreground"), lambda a: a.reshape(40, 50)),
    "steps": (TimeSeriesBifiltration(reverse=(True, False)), np.array),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("n_values", [5, 64])
@pytest.mark.parametrize("most_sorted", [2**18, 50], ids=["all", "with a stride"])
def test_each_has_its_own_step(name, n_values, most_sorted, monkeypatch):
    monkeypatch.setattr(scales, "_MAX_SORTED", most_sorted)
    builder, make = CASES[name]
    values = np.r_[np.arange(n_values), np.full(2000 - n_values, 2)]
    (built,) = builder.fit_transform([make(values)])
    steps = np.unique(np.ceil(100 * built.values[:, 0]))
    assert len(steps) == n_values
    assert 0 < steps.min() < steps.max() <= 100
