"""Small samples whose classes differ, for each recipe."""

import numpy as np
import pandas as pd

from sklearn_gril import CloudGRIL, GraphGRIL, ImageGRIL, Raster, TimeSeriesGRIL
from sklearn_gril.datasets import make_hourglass

PAIRS = [(f"channel{c}.value", "time") for c in range(6)]
RECIPE = TimeSeriesGRIL(pairs=PAIRS, n_centers=3, k_max=2)


def bumps(n_samples, n_classes=2, seed=0, noise=0.2):
    """Six channels, of which only the last tells the class, by the place of a dip."""
    rng, y = np.random.default_rng(seed), np.arange(n_samples) % n_classes
    X = rng.normal(0, noise, (n_samples, 6, 20))
    middles = np.linspace(4, 15, n_classes)[y, None]
    X[:, -1] -= np.exp(-((np.arange(20) - middles) ** 2) / 8)
    return X, y


def table_of(X, **covariates):
    return pd.DataFrame({"series": list(X), **covariates})


def _kinds():
    rng, y = np.random.default_rng(0), np.arange(16) % 2
    images = rng.random((16, 6, 7))
    images[:, 2:4, 2:4] += 2 * y[:, None, None]
    mask = np.arange(42).reshape(6, 7) % 11 > 0
    masked = [Raster(image, mask=mask) for image in images]
    volumes = np.stack([images, images[:, ::-1], images], axis=1)
    clouds = [rng.normal(size=(25, 4)) * [1, 1 + 3 * label, 1, 1] for label in y]
    pixels = {"pairs": [("intensity", "row"), ("-gradient", "column")], "n_centers": 3}
    few = {"n_centers": 3, "k_max": 2}
    return {
        "series": (RECIPE, *bumps(16)),
        "images": (ImageGRIL(**pixels), images, y),
        "masks": (ImageGRIL(**pixels), masked, y),
        "long worms": (ImageGRIL(**pixels, ell=2), masked, y),
        "volumes": (ImageGRIL(**pixels, spatial_dims=3), list(volumes), y),
        "plane": (CloudGRIL(**few), [own[:, :2] for own in clouds], y),
        "space": (CloudGRIL(marks=[3], **few), clouds, y),
        "rips": (CloudGRIL(**few), clouds, y),
        "graphs": (
            GraphGRIL(node_attributes="order", **few),
            *make_hourglass(16, (4, 9), 0),
        ),
    }


KINDS = _kinds()
