"""Several slides in one table or AnnData, and the forms that such data come in."""

import pickle

import anndata
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from sklearn_gril import CloudGRIL, group_clouds, neighborhoods

RNG = np.random.default_rng(0)
POINTS, SLIDE = RNG.random((60, 2)), RNG.integers(3, size=60)
COLUMNS = {"u": POINTS[:, 0], "slide": SLIDE, "v": POINTS[:, 1]}
TABLES = pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])


def rows(X, **params):
    return CloudGRIL(**{"pairs": [("density", "radius")]} | params).fit_transform(X)


def annotated():
    obs = pd.DataFrame({"slide": np.array([*"abc"])[SLIDE]}, map(str, range(60)))
    uns = {"spatial": {name: {"image": np.zeros(10**5)} for name in "abc"}}
    genes = pd.DataFrame(RNG.random((60, 2)), obs.index, ["A", "B"])
    return anndata.AnnData(genes, obs, obsm={"spatial": POINTS}, uns=uns)


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table, None])
def test_neighbours_are_on_one_slide(table):
    found = neighborhoods(table(COLUMNS) if table else annotated(), 0.4, by="slide")
    is_near = np.linalg.norm(POINTS - POINTS[:, None], axis=2) <= 0.4
    expected = [np.flatnonzero(own) for own in is_near & (SLIDE[:, None] == SLIDE)]
    assert [own.rows.tolist() for own in found] == [own.tolist() for own in expected]
    assert len(found[7].cloud) == len(expected[7])
    assert_array_equal(rows(found), rows([POINTS[own] for own in expected]))


def test_several_slides_need_by():
    data = annotated()
    with pytest.raises(ValueError, match=r"\['a', 'b', 'c'\].*by='library_id'"):
        neighborhoods(data, 0.4)
    data.obs["name"] = SLIDE
    for one in data[SLIDE == 1], group_clouds(data, "name")[1]:
        assert len(neighborhoods(one, 0.4)) == np.count_nonzero(SLIDE == 1)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(
    ("step", "origin"), [(0.1, 0), (0.3, 500), (7, 10**6), (1, 5e6 + 0.5)]
)
def test_a_lattice_with_its_step_as_the_radius(step, origin, dtype):
    places = np.argwhere(np.ones((12, 12)))
    is_inner = ((places > 0) & (places < 11)).all(axis=1)
    found = neighborhoods(
        (origin + step * places).astype(dtype), dtype(step), around=is_inner
    )
    assert {len(own) for own in found} == {len(own.rows) for own in found} == {5}
    found = neighborhoods((origin + step * places).astype(dtype), 0.99 * step)
    assert {len(own) for own in found} == {1}


@TABLES
def test_a_table_of_any_library_is_split(table):
    clouds = group_clouds(table(COLUMNS), "slide")
    assert_array_equal(
        rows(clouds), rows([POINTS[key == SLIDE] for key in clouds.index])
    )


def test_a_slide_is_pickled_without_the_others():
    data = annotated()
    data.layers["counts"], data.raw = data.X + 1, data
    part = group_clouds(data, "slide")["b"]
    assert len(pickle.dumps(part)) < 0.4 * len(pickle.dumps(data))
    assert list(part.uns["spatial"]) == ["b"]
    assert list(data.uns["spatial"]) == [*"abc"]
    assert_array_equal(part.layers["counts"], part.raw.X + 1)


def test_a_table_in_obsm_follows_the_rules_of_tables():
    data, index = annotated(), list(map(str, range(60)))
    assert CloudGRIL().fit([data]).coordinates_ == "spatial"
    data.obsm["spatial"] = pd.DataFrame(POINTS, index, ["x", "y"]).assign(id=range(60))
    assert CloudGRIL().fit([data]).coordinates_ == ["x", "y"]
    assert_array_equal(rows([data]), rows([POINTS]))
    data.obsm["spatial"].columns = ["lon", "lat", "id"]
    with pytest.raises(ValueError, match="Sample 0: Any of .*coordinates"):
        rows([data])
    assert_array_equal(rows([data], coordinates=["lon", "lat"]), rows([POINTS]))


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_genes_in_dask(form):
    data, pairs = annotated(), [("B", "radius")]
    expected = rows([data], pairs=pairs), rows(group_clouds(data, "slide"), pairs=pairs)
    data.X = da.from_array(form(data.X), asarray=False)
    assert_array_equal(rows([data], pairs=pairs), expected[0])
    assert_array_equal(rows(group_clouds(data, "slide"), pairs=pairs), expected[1])


def test_a_lazy_anndata(tmp_path):
    annotated().write_h5ad(tmp_path / "cells.h5ad")
    lazy = anndata.experimental.read_lazy(tmp_path / "cells.h5ad")
    for use in lambda: group_clouds(lazy, "slide"), lambda: rows([lazy]):
        with pytest.raises(TypeError, match=r"lazy.*to_memory\(\)"):
            use()
    assert_array_equal(rows([lazy.to_memory()]), rows([POINTS]))
