"""Score a stain axis on white blood cells, for the table in doc/own_axes.md.

Usage: python examples/compare_own_axis.py blood_cells.npz
"""

import sys

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from sklearn_gril import Axis, CellCounts, ImageGRIL


def purple(image):
    red, green, blue = np.moveaxis(image, -1, 0)
    return (red + blue) / 2 - green


def from_middle(image):
    rows, columns = np.indices(image.shape[:2])
    return np.hypot(rows - rows.mean(), columns - columns.mean())


def colour_percentiles(images):
    """Of the three channels and the stain, in four rings around the middle."""
    images = images.astype(float)
    values = np.concatenate([images, purple(images)[..., None]], axis=-1)
    ring = np.minimum(from_middle(images[0]) // (images.shape[1] / 8), 3)
    levels = np.linspace(0, 100, 11)
    by_ring = [np.percentile(values[:, ring == r], levels, axis=1) for r in range(4)]
    return np.concatenate(by_ring).swapaxes(0, 1).reshape(len(images), -1)


def main(path):
    data = np.load(path)
    images, labels = data["images"][:, ::2, ::2], data["labels"]
    others = from_middle, "gradient", "laplacian"
    stain = Axis(purple, reverse=True)
    own = ImageGRIL(pairs=[(stain, y) for y in others], channel_axis=-1)
    grey = ImageGRIL(pairs=[("intensity", y) for y in others], channel_axis=-1)
    candidates = {
        "the three pairs of the stain": own,
        "the same with the intensity": grey,
        "counts of the same cells": CellCounts(own),
        "percentiles of the colours": FunctionTransformer(colour_percentiles),
        'pairs="auto"': ImageGRIL(channel_axis=-1),
    }
    forest = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=0)
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    for name, features in candidates.items():
        model = make_pipeline(features, forest)
        scores = 100 * cross_val_score(model, images, labels, cv=folds)
        print(f"{name:30} {scores.mean():.1f} +- {scores.std():.1f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
