"""Input that a release read in a way of its own, which its fitted models must keep.

Release 0.2 wrote stored/readings_format_2.pkl, and 0.3 that of format 4, by
`python -m tests.stored_readings FORMAT`. The files hold no table, since those of pandas
and polars do not outlast their version.
"""

import pickle
import sys
import warnings
from itertools import product
from types import SimpleNamespace

import anndata
import nibabel as nib
import numpy as np
import pandas as pd
import polars as pl
import SimpleITK as sitk
from rdkit import Chem

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    CloudGRIL,
    Graph,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    Raster,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
    neighborhoods,
)

from .stored_cases import FOLDER, run

SMALL = {"n_centers": (1, 2), "k_max": 1, "pooling": "sum"}


def cases_of_format_2():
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


def cases_of_format_4():
    rng = np.random.RandomState(0)
    u, v, w, t = rng.rand(4, 12)
    obsm = {"spatial": pd.DataFrame({"x": u, "y": v, "id": w}, map(str, range(12)))}
    cells = anndata.AnnData(obs=obsm["spatial"][[]], obsm=obsm)
    volume, sheared = rng.rand(3, 4, 5), np.diag([-1.0, 2, 3, 1])
    sheared[0, 1] = 0.5
    scan, stale = sitk.GetImageFromArray(volume), nib.Nifti1Image(volume, np.eye(4))
    scan.SetSpacing((1, 2, 3))
    stale.set_sform(sheared, code=1)
    phenol = Chem.AddHs(Chem.MolFromSmiles("Oc1ccccc1"))
    Chem.Kekulize(phenol)
    faces = np.array([[0, 0, 0, 1], [1, 1, 2, 2], [2, 3, 3, 3]])
    mesh = SimpleNamespace(edge_index=None, num_nodes=4, face=faces)
    lags = pd.DataFrame(rng.rand(2, 4), columns=["lag4", "lag3", "lag2", "lag1"])
    pairs = {"pairs": [("intensity", "column"), ("gradient", "plane")], "n_centers": 3}
    rare = Graph(99, [(0, 1)], {"a": [0] * 97 + [1, 2]})
    return {
        "velocities": (
            CloudGRIL(**SMALL),
            [pd.DataFrame({"lon": u, "lat": v, "vx": w, "vy": t})],
        ),
        "area": (
            AlphaBifiltration(),
            [pd.DataFrame({"centroid-0": u, "centroid-1": v, "area": w})],
        ),
        "obsm": (AlphaBifiltration(), [cells]),
        "a column's name": (
            CloudGRIL(pairs=[("density", "radius")]),
            [pd.DataFrame({"x": u, "y": v, "density": w})],
        ),
        "lattice": (
            AlphaBifiltration(),
            neighborhoods(0.1 * np.argwhere(np.ones((6, 6))), 0.2, around=[14, 21]),
        ),
        "radii": (RipsBifiltration(), rng.rand(1, 5, 2)),
        "falling steps": (TimeSeriesBifiltration(), lags),
        "rows of steps": (
            TimeSeriesBifiltration(),
            [row for _, row in lags.iterrows()],
        ),
        "baseline": (TimeSeriesBifiltration(), lags.iloc[:, :2].assign(baseline=1.0)),
        "index": (TimeSeriesBifiltration(), [pd.Series(u, v)]),
        "orientations": (
            ImageGRIL(**pairs),
            [nib.Nifti1Image(volume, np.diag([-1, 2, -3, 1])), scan, stale],
        ),
        "grids": (
            ImageBifiltration(),
            [Raster(volume[0], spacing=(1, step)) for step in (1, 3)],
        ),
        "reversed spacing": (ImageGRIL(**pairs), [Raster(scan, spacing=(1, 2, 3))]),
        "hydrogens": (
            GraphGRIL(["degree"], edge_attributes="bond_order", n_centers=3),
            [phenol],
        ),
        "mesh": (GraphGRIL(["degree", "hks"], n_centers=3), [mesh]),
        "rare": (GraphGRIL(pairs=[("node.a.0", "degree")], n_centers=3), [rare]),
    }


CASES = {2: cases_of_format_2, 4: cases_of_format_4}


def path(written):
    return FOLDER / f"readings_format_{written}.pkl"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cases = CASES[int(sys.argv[1])]()
    fitted = {name: (own.fit(X), run(own, X)) for name, (own, X) in cases.items()}
    with path(sys.argv[1]).open("xb") as file:
        pickle.dump(fitted, file, protocol=4)
