"""Masks, spacings and neighbourhoods: their cost, and a score on lung nodules.

The files are read from the folder above $SKLEARN_GRIL_DATA. Name tables to run only
those.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common import hardware, one_core, peak_megabytes, print_header, print_row, race
from contenders import RIDGE, TREES, take
from one_parameter import PixelLandscapes
from scipy import stats
from scipy.ndimage import gaussian_filter
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedGroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from tasks import FOLDER

from sklearn_gril import (
    CellCounts,
    CloudGRIL,
    ImageGRIL,
    Raster,
    group_clouds,
    neighborhoods,
)


def load_nodules() -> tuple[list[Raster], Any]:
    data = dict(np.load(FOLDER / "nodules.npz"))
    stops = data["shapes"].prod(axis=1).cumsum()[:-1]
    parts = [np.split(data[name], stops) for name in ("voxels", "masks")]
    return [
        Raster(voxels.reshape(shape), mask=mask.reshape(shape), spacing=spacing)
        for voxels, mask, shape, spacing in zip(
            *parts, data["shapes"], data["spacing"], strict=True
        )
    ], data


def patient_folds(data: Any) -> list[Any]:
    splitter = StratifiedGroupKFold(5, shuffle=True, random_state=0)
    return list(splitter.split(data["labels"], data["labels"], data["patient"]))


def intensity_statistics(nodule: Raster) -> list[float]:
    inside = nodule.values[nodule.mask].astype(float)
    quantiles = np.quantile(inside, np.linspace(0, 1, 11))
    return [inside.mean(), inside.std(), stats.skew(inside), *quantiles]


def malignancy() -> None:
    nodules, data = load_nodules()
    y, folds = data["labels"], patient_folds(data)

    def alone(values: Any) -> Any:
        return np.array([roc_auc_score(y[test], values[test]) for _, test in folds])

    def learned(X: Any, *steps: Any) -> Any:
        model = make_pipeline(*steps)
        return cross_val_score(model, X, y, cv=folds, scoring="roc_auc")

    volumes = np.array([own.mask.sum() * own.spacing.prod() for own in nodules])
    statistics = np.array(list(map(intensity_statistics, nodules)))
    diameter = alone(data["diameter"])
    print_header("AUC by patient", "features", "AUC", "lead over the diameter")
    for name, scores in [
        ("diameter alone", diameter),
        ("volume alone", alone(volumes)),
        ("spiculation alone", alone(data["spiculation"])),
        ("intensity statistics", learned(statistics, TREES)),
        ("those and the diameter", learned(np.c_[statistics, data["diameter"]], TREES)),
        ("one parameter", learned(nodules, PixelLandscapes(ImageGRIL()), RIDGE)),
        ("CellCounts(ImageGRIL())", learned(nodules, CellCounts(ImageGRIL()), RIDGE)),
        ("ImageGRIL()", learned(nodules, ImageGRIL(), RIDGE)),
    ]:
        lead = scores - diameter
        error = lead.std(ddof=1) / len(lead) ** 0.5
        figures = f"{scores.mean():.3f} ± {scores.std():.3f}"
        print_row(name, figures, f"{lead.mean():+.3f} ± {error:.3f}")


def scanners() -> None:
    nodules, data = load_nodules()
    targets = data["spacing"].max(axis=1) >= 2, data["labels"]
    folds = patient_folds(data)
    print_header(
        "AUC by patient", "recipe", "slices of 2 mm or more", "malignancy", "seconds"
    )
    for params in {}, {"homology_dimensions": (0, 2)}, {"resample": False}:
        recipe, scores = ImageGRIL(**params), []
        (seconds,) = race(partial(recipe.fit_transform, nodules), rounds=1)
        for train, test in folds:
            known = recipe.fit_transform(take(nodules, train))
            unknown = recipe.transform(take(nodules, test))
            margins = [
                RIDGE.fit(known, y[train]).decision_function(unknown) for y in targets
            ]
            scores.append(list(map(roc_auc_score, (y[test] for y in targets), margins)))
        figures = [
            f"{own.mean():.3f} ± {own.std():.3f}" for own in np.transpose(scores)
        ]
        print_row(recipe, *figures, f"{seconds:.0f}")


def cost() -> None:
    noise = np.random.default_rng(0).normal(size=(200, 512, 512)).astype(np.float32)
    scan = (500 * gaussian_filter(noise, 1)).astype(np.int16)
    z, y, x = np.ogrid[-100:100, -256:256, -256:256]
    mask, box = x**2 + y**2 + z**2 < 50**2, np.s_[50:150, 206:306, 206:306]
    whole = [Raster(scan, mask=mask, spacing=(1, 1, 1))]
    cropped = [Raster(scan[box].copy(), mask=mask[box].copy(), spacing=(1, 1, 1))]
    recipe = ImageGRIL(pairs=[("intensity", "gradient")]).fit(cropped)
    print_header(f"One pair in a mask of {mask.mean():.1%}", "transform of", "ms", "MB")
    jobs = [partial(recipe.transform, X) for X in (whole, cropped)]
    for name, job, seconds in zip(
        ("the scan", "its box"), jobs, race(*jobs), strict=True
    ):
        print_row(name, f"{1000 * seconds:.0f}", f"{peak_megabytes(job)[1]:.0f}")


def cells() -> None:
    images = group_clouds(pd.read_csv(FOLDER / "islets.csv.gz"), "image")
    side_by_side = pd.concat(
        own.assign(x=own.x + 2000 * i) for i, own in enumerate(images)
    )
    pairs = [("density", "radius"), ("to.beta", "radius")]
    recipe = CloudGRIL(types="cell_type", pairs=pairs)
    print_header(
        "Cells a second, in neighbourhoods of the radius 42",
        "cells",
        "their mean size",
        "fit_transform",
        "transform",
        "MB beyond the output",
    )
    for n_cells in 5000, 50_000:
        table = side_by_side.iloc[:n_cells]
        jobs = [
            lambda use=use, table=table: use(neighborhoods(table, 42))
            for use in (recipe.fit_transform, recipe.transform)
        ]
        rates = [f"{n_cells / seconds:,.0f}" for seconds in race(*jobs, rounds=2)]
        rows, megabytes = peak_megabytes(jobs[1])
        size = np.mean(list(map(len, neighborhoods(table, 42))))
        print_row(
            f"{n_cells:,}",
            f"{size:.0f}",
            *rates,
            f"{megabytes - rows.nbytes / 1e6:.0f}",
        )


if __name__ == "__main__":
    print(hardware())
    for table in cost, cells, scanners, malignancy:
        if table.__name__ in (sys.argv[1:] or [table.__name__]):
            with one_core():
                table()
