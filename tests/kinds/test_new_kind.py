"""The manual's new kind of data, doc/mesh_kind.py, gets all that the others have."""

import pickle
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import Delaunay
from sklearn.base import clone

from sklearn_gril import Axis, Bifiltration, BifiltrationScaler, GRILVectorizer
from sklearn_gril.inspection import describe_features, explain, saliency

PATH = Path(__file__).parents[2] / "doc" / "mesh_kind.py"
spec = spec_from_file_location("mesh_kind", PATH)
mesh_kind = sys.modules["mesh_kind"] = module_from_spec(spec)  # so that it pickles
spec.loader.exec_module(mesh_kind)
Mesh, MeshGRIL = mesh_kind.Mesh, mesh_kind.MeshGRIL
MeshBifiltration = mesh_kind.MeshBifiltration


def terrain(rng, n_points):
    points = rng.random((n_points, 3))
    return Mesh(points, Delaunay(points[:, :2]).simplices, rng.random(n_points))


RNG = np.random.default_rng(0)
MESHES = [terrain(RNG, n_points) for n_points in range(30, 42)]


def east(mesh):
    return mesh.points[:, 0]


def in_column(meshes):
    return pd.Series(meshes).to_frame()


@pytest.fixture(params=["builder", "recipe"])
def estimator(request):
    is_recipe = request.param == "recipe"
    return MeshGRIL() if is_recipe else MeshBifiltration("signal", "height")


@pytest.fixture
def pyplot():
    pytest.importorskip("matplotlib").use("agg")
    from matplotlib import pyplot

    yield pyplot
    pyplot.close("all")


@pytest.mark.parametrize("container", [list, tuple, pd.Series, in_column])
def test_the_builder_gives_scaled_lower_stars(container):
    builder = MeshBifiltration("signal", "height")
    built = list(builder.fit_transform(container(MESHES)))
    stars = [
        Bifiltration.lower_star(b.simplices, np.c_[mesh.signal, mesh.points[:, 2]])
        for b, mesh in zip(built, MESHES, strict=True)
    ]
    assert built == BifiltrationScaler().fit_transform(stars)
    assert list(builder.transform(container(MESHES))) == built
    n_vertices, n_edges, n_triangles = np.bincount(built[0].dimensions)
    assert (n_vertices, n_triangles) == (30, len(MESHES[0].triangles))
    assert n_vertices - n_edges + n_triangles == 1


def test_bad_samples(estimator):
    first = MESHES[0]
    with pytest.raises(TypeError, match="Sample 0: Expected a Mesh"):
        estimator.fit(first)
    with pytest.raises(ValueError, match=f"{type(estimator).__name__} needs at least"):
        estimator.fit([])
    faults = {
        "signal|x": first._replace(signal=np.full(30, np.nan)),
        "must give one value for each": first._replace(signal=np.ones(3)),
        "not among the points": first._replace(triangles=[[0, 1, 30]]),
        "three columns": first._replace(points=first.points[:, :2]),
    }
    for method in clone(estimator).fit, estimator.fit(MESHES).transform:
        for message, bad in faults.items():
            with pytest.raises(ValueError, match=f"Sample 12: .*({message})"):
                method([*MESHES, bad])


def test_a_fit_pickles(estimator):
    expected = estimator.fit_transform(MESHES)
    found = pickle.loads(pickle.dumps(estimator)).transform(MESHES)
    assert all(map(np.array_equal, found, expected))


def test_the_recipe_is_the_vectorizer_on_its_bifiltrations():
    recipe = MeshGRIL()
    rows = recipe.fit_transform(MESHES)
    assert recipe.feature_shape_ == (2, 2, 1, 2, 64)
    assert rows.reshape(-1, *recipe.feature_shape_).any(axis=(0, 3, 4, 5)).all()
    assert_array_equal(recipe.transform(MESHES), rows)
    gril = GRILVectorizer(centers=recipe.centers_, k_max=2)
    for mesh, row in zip(MESHES, rows, strict=True):
        assert_array_equal(gril.fit_transform(recipe.bifiltrations(mesh)).ravel(), row)


def test_the_builder_is_one_pair_of_the_recipe():
    recipe = MeshGRIL().fit(MESHES)
    for i, pair in enumerate(recipe.pairs_):
        built = MeshBifiltration(*pair).fit_transform(MESHES)
        assert built == [recipe.bifiltrations(mesh)[i] for mesh in MESHES]


def test_swapped_axes_mirror_the_features():
    recipe = MeshGRIL(pairs=[("signal", "height"), ("height", "signal")])
    frame = recipe.set_output(transform="pandas").fit_transform(MESHES)
    assert frame.columns[0] == "signal_up_height_up_h0_ell2_k1_c0"
    by_pair = frame.to_numpy().reshape(len(MESHES), 2, -1, 8, 8)
    assert_array_equal(by_pair[:, 0], by_pair[:, 1].swapaxes(-1, -2))


def test_own_pairs():
    west = Axis(east, name="longitude", reverse=True)
    recipe = MeshGRIL(pairs=["auto", (west, "signal"), (east, "-height")])
    rows = recipe.fit_transform(MESHES)
    assert recipe.pairs_[2:] == [("-longitude", "signal"), ("east", "-height")]
    assert_array_equal(rows[:, : 2 * 256], MeshGRIL().fit_transform(MESHES))
    assert describe_features(recipe)["x_name"][2 * 256] == "longitude"
    with pytest.raises(ValueError, match="'signal', 'height', or a function"):
        MeshGRIL(pairs=[("signal", "depth")]).fit(MESHES)


def test_select():
    recipe = MeshGRIL()
    rows = recipe.fit_transform(MESHES)
    columns = np.flatnonzero(rows.any(axis=0))[::-50]
    assert_array_equal(recipe.select(columns).transform(MESHES), rows[:, columns])


def test_inspection_finds_a_loop_of_vertices():
    recipe, mesh = MeshGRIL(), MESHES[0]
    row = recipe.fit_transform(MESHES)[0]
    is_loop = np.equal(describe_features(recipe)["dimension"], 1)
    found = explain(recipe, mesh, int(np.argmax(row * is_loop)))
    assert found.value == row[is_loop].max() > 0
    assert found.x_name == "signal"
    assert set(np.bincount(np.ravel(found.cycle))[found.members]) == {2}
    shares = saliency(recipe, mesh, is_loop)
    assert shares.shape == mesh.signal.shape
    assert_allclose(shares.sum(), row[is_loop].sum())


def test_plots_know_the_axes(pyplot):
    from sklearn_gril.plotting import plot_explanation, plot_feature_map, plot_saliency

    recipe, mesh = MeshGRIL(pairs=[("signal", east)]), MESHES[0]
    row = recipe.fit_transform(MESHES)[0]
    axes = plot_feature_map(row, recipe)
    assert (axes[-1, 0].get_xlabel(), axes[-1, 0].get_ylabel()) == ("signal", "east")
    plot_explanation(recipe, mesh, int(row.argmax()))
    plot_saliency(mesh, saliency(recipe, mesh, row), model=recipe)
