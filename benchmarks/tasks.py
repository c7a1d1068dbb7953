"""The data sets on which the recipes are scored, each with its folds.

The files are read from the folder above $SKLEARN_GRIL_DATA; README.md lists them.
"""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import ndimage
from sklearn.model_selection import (
    GroupKFold,
    LeaveOneGroupOut,
    StratifiedGroupKFold,
    StratifiedKFold,
    StratifiedShuffleSplit,
)

from sklearn_gril import CloudGRIL, DelayEmbedding, GraphGRIL, ImageGRIL, TimeSeriesGRIL
from sklearn_gril.datasets import fetch_tu_dataset, make_orbits

FOLDER = Path(os.environ.get("SKLEARN_GRIL_DATA", ".")).parent
FOLDS = StratifiedKFold(5, shuffle=True, random_state=0)

# The Kyte-Doolittle scale. An unknown residue gets 0.
HYDROPATHY = {
    **{"ALA": 1.8, "ARG": -4.5, "ASN": -3.5, "ASP": -3.5, "CYS": 2.5},
    **{"GLN": -3.5, "GLU": -3.5, "GLY": -0.4, "HIS": -3.2, "ILE": 4.5},
    **{"LEU": 3.8, "LYS": -3.9, "MET": 1.9, "PHE": 2.8, "PRO": -1.6},
    **{"SER": -0.8, "THR": -0.7, "TRP": -0.9, "TYR": -1.3, "VAL": 4.2},
}


class Task(NamedTuple):
    recipe: Any
    X: list[Any]
    y: Any
    folds: list[Any]
    by_auc: bool = False  # or else by accuracy
    has_shapes: bool = False  # bright ones, which a threshold finds


def _task(
    recipe: Any, X: Any, y: Any, splitter: Any = FOLDS, groups: Any = None
) -> Task:
    return Task(recipe, list(X), y, list(splitter.split(y, y, groups)))


def _by_cloud(data: Any, key: str) -> list[Any]:
    return np.split(data[key], np.cumsum(data["sizes"])[:-1])


def _typed(points: Any, types: Any) -> pd.DataFrame:
    return pd.DataFrame(points).assign(type=types)


def graph_set(name: str) -> Task:
    X, y = fetch_tu_dataset(name, return_X_y=True)
    return _task(GraphGRIL(node_attributes=list(X[0].node_data)), X, y)


def orbits() -> Task:
    splits = StratifiedShuffleSplit(3, test_size=0.3, random_state=0)
    return _task(CloudGRIL(), *make_orbits(5000, random_state=0), splits)


def proteins() -> Task:
    data = np.load(FOLDER / "proteins.npz")
    X = [
        np.column_stack(
            [
                atoms,
                np.linspace(0, 1, len(atoms)),
                [HYDROPATHY.get(r, 0) for r in chain],
            ]
        )
        for atoms, chain in zip(
            _by_cloud(data, "points"), _by_cloud(data, "residue"), strict=True
        )
    ]
    by_family = StratifiedGroupKFold(4, shuffle=True, random_state=0)
    return _task(CloudGRIL(marks=[3, 4]), X, data["labels"], by_family, data["family"])


def immune_cells() -> Task:
    data = np.load(FOLDER / "immune_cells.npz")
    X = _by_cloud(data, "points")
    return _task(CloudGRIL(), X, data["cell_type"], GroupKFold(5), data["tumour"])


def macrophages() -> Task:
    data = np.load(FOLDER / "macrophages.npz")
    X = map(_typed, _by_cloud(data, "points"), _by_cloud(data, "cell_type"))
    recipe = CloudGRIL(types="type")
    return _task(recipe, X, data["labels"], GroupKFold(5), data["simulation"])


def atoms() -> Task:
    """DHFR's molecules without their bonds."""
    graphs, y = fetch_tu_dataset("DHFR", return_X_y=True)
    X = [_typed(g.node_data["attributes"], g.node_data["label"]) for g in graphs]
    return _task(CloudGRIL(types="type"), X, y)


def images(name: str, step: int = 1, **params: Any) -> Task:
    data = np.load(FOLDER / f"{name}.npz")
    return _task(ImageGRIL(**params), data["images"][::step], data["labels"][::step])


def digits() -> Task:
    return images("mnist", 3)._replace(has_shapes=True)


def among_loud_channels(weak: Any) -> Any:
    """It comes last, at a hundredth of the size of eight channels of smooth noise."""
    noise = np.random.default_rng(0).normal(size=(8, *weak.shape))
    loud = ndimage.gaussian_filter(noise, [0, 0] + [1.5] * (weak.ndim - 1))
    return np.stack([*loud / loud.std(), weak / weak.std() / 100], axis=-1)


def digits_among_noise() -> Task:
    _, X, y, *_ = images("mnist", 10)
    nine = among_loud_channels(np.array(X, float)[:, ::2, ::2])
    return _task(ImageGRIL(channel_axis=-1), nine, y)


def vessels() -> Task:
    data = np.load(FOLDER / "vessels.npz")
    official = [np.flatnonzero(data["split"] == name) for name in ("train", "test")]
    return Task(ImageGRIL(), list(data["images"]), data["labels"], [official], True)


def textures() -> Task:
    data = np.load(FOLDER / "textures.npz")
    by_scale = LeaveOneGroupOut(), (data["scale"] - 1) // 3
    return _task(ImageGRIL(), data["images"], data["labels"], *by_scale)


def archive_set(path: Path) -> Task:
    data = np.load(path)
    X, y = (np.concatenate([data[f"{k}_train"], data[f"{k}_test"]]) for k in "Xy")
    official = np.split(np.arange(len(y)), [len(data["y_train"])])
    return Task(TimeSeriesGRIL(), list(X), y, [official])


def windows(name: str, dimension: int, delay: int) -> Task:
    """Each series as the cloud of its windows, in too many dimensions for alpha."""
    _, X, y, *_ = archive_set(FOLDER / "uea" / f"{name}.npz")
    return _task(
        CloudGRIL(), DelayEmbedding(dimension, delay=delay).fit_transform(X), y
    )


def _archive(name: str) -> "Loaders":
    paths = sorted(FOLDER.glob(f"{name}/*.npz"))
    return {path.stem: partial(archive_set, path) for path in paths}


Loaders = dict[str, Callable[[], Task]]

CLOUDS: Loaders = {
    "ORBIT5K": orbits,
    "proteins": proteins,
    "immune cells": immune_cells,
    "macrophages": macrophages,
    "DHFR's atoms": atoms,
}
IMAGES: Loaders = {
    "textures": textures,
    "digits": digits,
    "BreastMNIST": partial(images, "breastmnist"),
    "blood cells": partial(images, "blood_cells", channel_axis=-1),
    "vessels": vessels,
}
RIPS: Loaders = {
    "Epilepsy's windows": partial(windows, "Epilepsy", 2, 3),
    "Libras's windows": partial(windows, "Libras", 3, 3),
}
SERIES, CHANNELS = _archive("ucr"), _archive("uea")
