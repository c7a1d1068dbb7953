"""Baselines that see what a recipe sees, but compute no homology."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from sklearn.base import BaseEstimator, TransformerMixin, clone

from sklearn_gril._utils.batches import Batch

LEVELS = np.linspace(0, 1, 21)


class OfRecipe(TransformerMixin, BaseEstimator):
    def __init__(self, recipe: Any) -> None:
        self.recipe = recipe

    def fit(self, X: list[Any], y: Any = None) -> Any:
        self.recipe_ = clone(self.recipe).fit(X)
        return self


class JointHistograms(OfRecipe):
    """For each pair and dimension: the cells between the centres, and up to each."""

    def transform(self, X: list[Any]) -> NDArray[np.float32]:
        plan, n_pairs = self.recipe_._plan(), self.recipe_.feature_shape_[0]
        xs, ys = (np.unique(axis) + 1e-9 for axis in plan.centers.T)
        bins = max(plan.dimensions) + 2, len(xs) + 1, len(ys) + 1
        counts = np.zeros((len(X), n_pairs, *bins), np.float32)
        for block in self.recipe_._blocks(Batch(X, slice(0, None))):
            dimensions = [cells.dimensions for cells, *_ in block.complexes]
            sample = np.arange(len(dimensions)).repeat(list(map(len, dimensions)))
            dimension = np.concatenate(dimensions)
            for pair, (x, y) in enumerate(block.columns, block.first_pair):
                i = xs.searchsorted(block.grades[:, x])
                j = ys.searchsorted(block.grades[:, y])
                own = counts[block.samples, pair]
                flat = np.ravel_multi_index(
                    (sample, dimension, i, j), own.shape, "clip"
                )
                own[:] = np.bincount(flat, minlength=own.size).reshape(own.shape)
        both = np.stack([counts, counts.cumsum(axis=3).cumsum(axis=4)], axis=1)
        return both.reshape(len(X), -1)


class OnlyPositions(OfRecipe):
    def transform(self, X: list[Any]) -> list[NDArray[np.float64]]:
        return [self.recipe_._read(sample).points for sample in X]


class CloudSummary(OfRecipe):
    """A cloud's raw values, which have no order to be listed in.

    For all points, and for those of each type: their number, quantiles of their
    spacing and of each mark and coordinate, and their histogram in space.
    """

    def fit(self, X: list[Any], y: Any = None) -> "CloudSummary":
        super().fit(X)
        points = np.vstack([self.recipe_._read(x).points for x in X])
        n_bins = round(256 ** (1 / points.shape[1]))
        self.edges_ = np.quantile(points, np.linspace(0, 1, n_bins + 1), axis=0).T
        return self

    def transform(self, X: list[Any]) -> NDArray[np.float64]:
        return np.array([np.concatenate(list(self._summaries(x))) for x in X])

    def _summaries(self, sample: Any) -> Any:
        cloud = self.recipe_._read(sample)
        points, table = cloud.points, cloud.table
        marks = self.recipe_._all_marks(cloud) if self.recipe.marks else points[:, :0]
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


def flattened(X: list[NDArray[Any]]) -> NDArray[Any]:
    return np.reshape(X, (len(X), -1))
