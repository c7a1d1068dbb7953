"""`AnnData` and neighbourhoods give what the plain tables give."""

import pickle
import tracemalloc

import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    DelaunayBifiltration,
    DistanceTo,
    GRILVectorizer,
    RipsBifiltration,
    group_clouds,
    neighborhoods,
)
from sklearn_gril.inspection import explain, saliency

pytestmark = pytest.mark.filterwarnings("ignore::Warning:anndata")

RNG = np.random.default_rng(0)
POINTS = RNG.integers(30, size=(80, 2)).astype(float)  # with ties and duplicates
COUNTS = RNG.poisson(2, (80, 5)).astype(np.float32)
OBS = pd.DataFrame(
    {
        "image": pd.Categorical(RNG.choice(["b", "a"], 80)),
        "kind": pd.Categorical(RNG.choice(["B", "T", None], 80)),
        "area": RNG.random(80),
    },
    index=[f"cell{i}" for i in range(80)],
)
GENES = ["CD3", "CD4", "CD8", "INS", "GCG"]
TABLE = OBS.assign(x=POINTS[:, 0], y=POINTS[:, 1], INS=COUNTS[:, 3], CD4=COUNTS[:, 1])
SMALL = {"n_centers": 3, "marks": ["INS", "area"], "types": "kind"}
PAIRS = ["auto", ("-CD4", "radius")]


def annotated(matrix=np.asarray, key="spatial"):
    var = pd.DataFrame(index=GENES)
    return anndata.AnnData(matrix(COUNTS), OBS.copy(), var, obsm={key: POINTS})


@pytest.mark.slow
@pytest.mark.parametrize("matrix", [np.asarray, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("is_backed", [False, True])
def test_an_anndata_is_its_table(matrix, is_backed, tmp_path):
    data = annotated(matrix)
    if is_backed:
        data.write_h5ad(tmp_path / "cells.h5ad")
        data = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    recipe = CloudGRIL(pairs=PAIRS, **SMALL)
    for split in (
        lambda cells: [cells],
        lambda cells: group_clouds(cells, "image"),
        lambda cells: neighborhoods(cells, 8, around=[5, 0]),
    ):
        expected = recipe.fit_transform(split(TABLE))
        assert_array_equal(recipe.transform(split(data)), expected)
        assert_array_equal(recipe.fit_transform(split(data)), expected)
    groups = group_clouds(data, "image")
    assert list(groups.index) == list(dict.fromkeys(OBS.image))
    assert "AnnData" in repr(groups)
    data.file.close()


@pytest.mark.parametrize(
    "cls", [AlphaBifiltration, DelaunayBifiltration, RipsBifiltration]
)
def test_builders_take_both(cls):
    builder = cls(DistanceTo("kind", "B"), subset=("kind", "T"))
    expected = builder.fit_transform([TABLE])
    builder.set_params(coordinates="xy")
    assert builder.fit_transform([annotated(key="xy")]) == expected

    around = neighborhoods(TABLE, 12)[:4]
    builder.set_params(coordinates=None)
    plain = builder.fit_transform([TABLE.iloc[own.rows] for own in around])
    built = builder.fit_transform(around)
    assert built == plain
    for own, one, other in zip(around, built, plain, strict=True):
        assert_array_equal(one.positions, own.rows[other.positions])


def test_only_the_named_genes_are_made_dense():
    genes = pd.DataFrame(index=[f"g{i}" for i in range(20_000)])
    counts = sparse.random(2000, 20_000, 1e-4, format="csr", random_state=RNG)
    data = anndata.AnnData(counts, var=genes, obsm={"spatial": RNG.random((2000, 2))})
    tracemalloc.start()
    CloudGRIL(pairs=[("g7", "radius")]).fit_transform([data])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * 20_000


def test_a_function_gets_the_anndata_or_its_rows():
    def total(cells):
        return cells.X.sum(axis=1)

    plain = TABLE.assign(total=COUNTS.sum(axis=1))
    expected = CloudGRIL(marks="total").fit_transform(neighborhoods(plain, 9)[:3])
    found = CloudGRIL(marks=total).fit_transform(neighborhoods(annotated(), 9)[:3])
    assert_array_equal(found, expected)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"coordinates": "umap"}, r"no obsm\['umap'\].*coordinates.*\['spatial'\]"),
        ({"marks": ["CD19"]}, "no single column 'CD19'.*CD8"),
    ],
)
def test_what_an_anndata_lacks(params, message):
    with pytest.raises(ValueError, match=f"Sample 0: .*{message}"):
        CloudGRIL(**params).fit([annotated()])


def test_neighbourhoods_are_the_rows_within_the_radius():
    is_near = cdist(POINTS, POINTS) <= 5
    for around, centers in [
        (None, range(80)),
        (TABLE.kind == "B", np.flatnonzero(TABLE.kind == "B")),
        ([7, -1, 7], [7, 79, 7]),
        ([], []),
    ]:
        found = neighborhoods(TABLE, 5, around=around)
        assert [own.center for own in found] == list(centers)
        for own in found:
            assert_array_equal(own.rows, np.flatnonzero(is_near[own.center]))
            assert len(own) == len(own.rows)
    last = neighborhoods(POINTS, 5)[-1]
    assert_array_equal(last, POINTS[is_near[79]])
    assert neighborhoods(TABLE, 5)[79].cloud.equals(TABLE[is_near[79]])


@pytest.mark.slow
@pytest.mark.parametrize("radius", [0.5, 3, 9])
@pytest.mark.parametrize("params", [{}, {"grid_resolution": None}, {"complex": "rips"}])
def test_a_row_for_each_cell_is_that_of_its_own_table(radius, params):
    cells = TABLE.drop(columns="image")
    around = neighborhoods(cells, radius)[:30]
    recipe = CloudGRIL(pairs=[*PAIRS, ("radius", "area")], **SMALL, **params)
    rows = recipe.fit_transform(around)
    assert np.isfinite(rows).all()
    plain = [own.cloud for own in around]
    recipe.set_params(check_units=False)
    assert_array_equal(recipe.fit_transform(plain), rows)
    gril = GRILVectorizer(
        centers=recipe.centers_,
        grid_resolution=recipe.grid_resolution,
        k_max=2,
        pooling=recipe.pooling,
    ).fit([])
    for own, row in zip(around[:8], rows, strict=False):
        assert_array_equal(gril.transform(recipe.bifiltrations(own)).ravel(), row)


@pytest.mark.slow
def test_other_containers_and_workers():
    recipe = CloudGRIL(pairs=[("area", "radius")], n_centers=3)
    expected = recipe.fit_transform(neighborhoods(TABLE, 8))
    polars = pl.DataFrame({name: TABLE[name].to_numpy() for name in ("x", "y", "area")})
    assert_array_equal(recipe.transform(neighborhoods(polars, 8)), expected)
    matrix = neighborhoods(polars.to_numpy(), 8, coordinates=[0, 1])
    by_position = CloudGRIL(pairs=[(2, "radius")], n_centers=3, n_jobs=2)
    with parallel_config(backend="loky"):
        assert_array_equal(by_position.fit_transform(matrix), expected)
    assert_array_equal(
        by_position.transform(pickle.loads(pickle.dumps(matrix))), expected
    )
    model = make_pipeline(recipe, DummyClassifier())
    assert len(cross_val_score(model, neighborhoods(TABLE, 8), TABLE.image, cv=2)) == 2


def test_an_explanation_has_rows_of_the_whole_sample():
    own = neighborhoods(TABLE, 12)[3]
    recipe = CloudGRIL(pairs=[("area", "radius")])
    (row,) = recipe.fit_transform([own])
    found, plain = (explain(recipe, x, row.argmax()) for x in (own, own.cloud))
    assert_array_equal(found.members, own.rows[plain.members])
    shares = np.zeros(80)
    shares[own.rows] = saliency(recipe, own.cloud, row)
    assert_allclose(saliency(recipe, own, row), shares)


def test_the_whole_sample_shows_its_units():
    recipe = CloudGRIL(pairs=[("density", "radius")]).fit(neighborhoods(POINTS, 5))
    with pytest.raises(ValueError, match="other units"):
        recipe.transform(neighborhoods(POINTS * 1000, 5000))


def test_neighbours_by_a_mark_are_refused():
    around = neighborhoods(np.column_stack([POINTS, COUNTS[:, 0]]), 5)
    with pytest.raises(ValueError, match="Pass coordinates to neighborhoods"):
        CloudGRIL(marks=2).fit(around)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"radius": 0}, "positive"),
        ({"radius": np.nan}, "finite"),
        ({"around": [80]}, "each of the 80 rows"),
        ({"around": [-81]}, "each of the 80 rows"),
        ({"around": [True, False]}, "each of the 80 rows"),
        ({"around": "B"}, "For a type, compare"),
        ({"around": np.arange(80) % 2}, "around == 1"),
        ({"sample": POINTS * np.nan}, "Point 0"),
    ],
)
def test_bad_neighbourhoods(params, message):
    with pytest.raises(ValueError, match=message):
        neighborhoods(**{"sample": POINTS, "radius": 5} | params)


def test_the_key_of_the_positions_is_that_of_training():
    data = annotated()
    data.obsm["half"] = POINTS / 2
    recipe = CloudGRIL(n_centers=2).fit(neighborhoods(data, 4, coordinates="half"))
    with pytest.raises(ValueError, match=r"Sample 0: .*'spatial'.*'half'.*coordinates"):
        recipe.transform([data])


def test_parts_of_a_view_of_a_file(tmp_path):
    annotated().write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    recipe = CloudGRIL(n_centers=2, marks=[lambda own: own.X[:, 0]])
    rows = []
    for data in backed, annotated():
        image = group_clouds(data, "image").iloc[0]
        assert len(group_clouds(image, "image").iloc[0]) == len(image)
        rows.append(recipe.fit_transform(neighborhoods(image, 8)))
    assert_array_equal(*rows)


def test_a_type_that_lies_in_no_neighborhood():
    cells = pd.DataFrame({"x": [0, 1, 2, 50], "y": [0, 1, 0, 0], "kind": [*"TTTB"]})
    some = neighborhoods(cells, 5, around=[0, 1])
    recipe = CloudGRIL(types="kind", pairs=[("to.B", "radius")])
    assert np.isfinite(recipe.fit_transform(some)).all()
    builder = AlphaBifiltration(DistanceTo("kind", "B"))
    assert [own.values[0, 0] for own in builder.fit_transform(some)] == [1, 1]


def test_errors_that_name_their_cause():
    with pytest.raises(ValueError, match="one cloud.*chain"):
        neighborhoods(group_clouds(TABLE, "image"), 5)
    with pytest.raises(TypeError, match="Sample 0: coordinates.*Only an AnnData"):
        AlphaBifiltration(coordinates="xy").fit([TABLE])
    data = annotated()
    data.obs["INS"] = 1.0
    with pytest.raises(ValueError, match="several.*in obs and the genes. Rename"):
        CloudGRIL(marks=["INS"]).fit([data])
