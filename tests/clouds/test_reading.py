"""The forms and containers in which clouds come."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

from sklearn_gril import AlphaBifiltration, Axis, Bifiltration

CLOUD = np.random.default_rng(0).random((30, 3))
COLUMNS = dict(zip(["u", "v", "density"], CLOUD.T, strict=True))
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


def build(*clouds, **params):
    return AlphaBifiltration(**params).fit_transform(clouds)


@FRAMES
def test_columns_are_found_by_name(frame):
    with pytest.raises(ValueError, match="Any of the columns"):
        build(frame(COLUMNS))
    assert build(frame(COLUMNS), coordinates=["u", "v"]) == build(CLOUD[:, :2])
    assert build(frame(COLUMNS), x=Axis("density")) == build(CLOUD, x=2)
    assert build(frame(COLUMNS), x="u") == build(CLOUD, x=0)
    typed = frame(COLUMNS | {"kind": ["T"] * 30})
    by_function = build(typed, x=lambda cloud: cloud["density"], coordinates=[0, 1])
    assert by_function == build(CLOUD, x=2)
    assert build(typed, x="u") == build(CLOUD, x=0)
    with pytest.raises(ValueError, match="'kind' must be an array of real numbers"):
        build(typed, x="kind", coordinates=[0, 1])
    with pytest.raises(ValueError, match="Point 1"):
        build(frame({"u": [0, None], "v": [0, 1]}))
    with pytest.raises(ValueError, match="wrap a single cloud"):
        AlphaBifiltration().fit(frame(COLUMNS))


def test_labels_that_repeat_or_are_numbers():
    assert build(pd.DataFrame(CLOUD, columns=["u", "u", 7]), x=7) == build(CLOUD, x=2)


def test_a_polars_column_of_clouds():
    clouds = pl.Series("cloud", [CLOUD.tolist(), CLOUD[:9].tolist()])
    for X in clouds, clouds.to_frame():
        assert AlphaBifiltration().fit_transform(X) == build(CLOUD, CLOUD[:9])


def test_a_torch_tensor_that_requires_a_gradient():
    torch = pytest.importorskip("torch")
    tensor = torch.tensor(CLOUD, requires_grad=True)
    assert (
        build(tensor) == AlphaBifiltration().fit_transform(tensor[None]) == build(CLOUD)
    )
    assert Bifiltration.cubical(tensor, tensor) == Bifiltration.cubical(CLOUD, CLOUD)


@FRAMES
def test_keyed_clouds_are_told_their_conversion(frame):
    table = frame({"id": [1, 1, 2], "u": [0, 1, 2]})
    groups = table.groupby("id") if frame is pd.DataFrame else table.group_by("id")
    with pytest.raises(TypeError, match=r"GroupBy.*\[group for _, group in X\]"):
        AlphaBifiltration().fit(groups)
    with pytest.raises(TypeError, match=r"dict.*list\(X.values\(\)\)"):
        AlphaBifiltration().fit({"a": CLOUD})


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, pd.DataFrame])
def test_clouds_in_another_dimension_than_the_fit(form):
    fitted = pickle.loads(pickle.dumps(AlphaBifiltration().fit([CLOUD[:, :2]])))
    fitted.transform([form(CLOUD[:, 1:]), []])
    with pytest.raises(ValueError, match="Sample 0.*(3 coordinates.*has 2|column 2)"):
        fitted.transform([form(CLOUD)])
    AlphaBifiltration(coordinates=[0, 1]).fit([CLOUD[:, :2]]).transform([CLOUD])


def test_the_advice_for_fifty_dimensions_can_be_followed():
    from sklearn.decomposition import PCA

    cloud = np.random.default_rng(0).random((200, 50))
    with pytest.raises(ValueError, match=r"beyond 20 dim.*PCA\(3\)") as error:
        build(cloud)
    assert "fewer points" not in str(error.value)
    assert build(PCA(3).fit_transform(cloud))[0].dimension == 3


def test_a_multipers_tree_is_told_its_conversion():
    class SimplexTreeMulti:
        num_parameters = 2

        def get_simplices(self):
            yield np.array([0]), np.array([0.5, 1.0])

    tree = SimplexTreeMulti()
    with pytest.raises(TypeError, match=r"multipers.*io.from_multipers"):
        Bifiltration.from_simplex_tree(tree, [0])


@pytest.mark.slow
def test_without_gudhi_only_alpha_complexes_beyond_3d_fail():
    script = """
import sys
sys.modules["gudhi"] = None
from sklearn_gril import *
GraphGRIL().fit_transform([Graph(2, [(0, 1)])])
import numpy as np
print(AlphaBifiltration().fit_transform([np.tri(4, 3, -1)]))
AlphaBifiltration().fit([np.tri(5, 4, -1)])
"""
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    )
    assert "n_simplices=15" in result.stdout
    assert "ImportError: An alpha complex needs gudhi" in result.stderr
    assert "Where pip finds no wheel" in result.stderr
