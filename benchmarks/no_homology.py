"""Baselines that see what a recipe sees, but compute no homology."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from sklearn.base import BaseEstimator, TransformerMixin, clone

LEVELS = np.linspace(0, 1, 21)


class OfRecipe(TransformerMixin, BaseEstimator):
    def __init__(self, recipe: Any) -> None:
        self.recipe = recipe

    def fit(self, X: list[Any], y: Any = None) -> Any:
        self.recipe_ = clone(self.recipe).fit(X)
        return self

    def _read(self, cloud: Any) -> Any:
        kind, schema, *_ = self.recipe_._fitted
        return kind.ruler.reader.read(cloud, schema)


class OnlyPositions(OfRecipe):
    def transform(self, X: list[Any]) -> list[NDArray[np.float64]]:
        return [self._read(sample).points for sample in X]


class CloudSummary(OfRecipe):
    """A cloud's raw values, which have no order to be listed in.

    For all points, and for those of each type: their number, quantiles of their
    spacing and of each mark and coordinate, and their histogram in space.
    """

    def fit(self, X: list[Any], y: Any = None) -> "CloudSummary":
        super().fit(X)
        points = np.vstack([self._read(x).points for x in X])
        n_bins = round(256 ** (1 / points.shape[1]))
        self.edges_ = np.quantile(points, np.linspace(0, 1, n_bins + 1), axis=0).T
        return self

    def transform(self, X: list[Any]) -> NDArray[np.float64]:
        return np.array([np.concatenate(list(self._summaries(x))) for x in X])

    def _summaries(self, sample: Any) -> Any:
        cloud, ruler = self._read(sample), self.recipe_._fitted.kind.ruler
        points, table = cloud.points, cloud.table
        marks = ruler.all_marks(cloud) if self.recipe.marks else points[:, :0]
        parts = [np.ones(len(points), dtype=bool)]
        for kind in self.recipe_.types_:
            parts.append(table.is_of_type(table.find(self.recipe.types), kind))
        for rows in parts:
            own, spacings = points[rows], np.zeros((rows.sum(), 1))
            if len(own) > 1:
                spacings[:, 0] = (
                    KDTree(own).query(own, min(6, len(own)))[0][:, 1:].mean(1)
                )
            values = np.hstack([spacings, marks[rows], own])
            yield [len(own)]
            yield np.quantile(
                values if len(own) else 0 * values.sum(0)[None], LEVELS, 0
            ).ravel()
            yield np.histogramdd(own, self.edges_)[0].ravel()


def local_binary_patterns(X: list[NDArray[Any]]) -> NDArray[np.int64]:
    """Histograms of each channel's patterns (Ojala, Pietikäinen and Mäenpää 2002).

    Those that ignore rotation are taken at three radii over the whole image. Those that
    do not are taken at two, over the whole and over each of 3 x 3 parts.
    """
    from skimage.feature import local_binary_pattern

    def histograms(channel: NDArray[Any]) -> Any:
        for radius in 1, 2, 3:
            codes = local_binary_pattern(channel, 8 * radius, radius, "uniform")
            yield np.bincount(codes.astype(int).ravel(), minlength=8 * radius + 2)
        for radius in 1, 2:
            codes = local_binary_pattern(channel, 8, radius, "nri_uniform").astype(int)
            bands = np.array_split(codes, 3)
            for part in codes, *(p for b in bands for p in np.array_split(b, 3, 1)):
                yield np.bincount(part.ravel(), minlength=59)

    channels = (np.moveaxis(np.atleast_3d(image), -1, 0) for image in X)
    return np.array(
        [np.concatenate([h for c in own for h in histograms(c)]) for own in channels]
    )


def flattened(X: list[NDArray[Any]]) -> NDArray[Any]:
    return np.reshape(X, (len(X), -1))
