"""The persistence of each of a recipe's functions alone, in both directions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import gudhi
import joblib
import numpy as np
from baselines import NEVER, Diagrams
from no_homology import OfRecipe
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from sklearn.base import clone

from sklearn_gril import GraphGRIL
from sklearn_gril._utils.batches import Batch

_Floats = NDArray[np.float64]
_LEVELS = np.linspace(0, 1, 257)

# Whether the filtration is by a radius, and its diagram in each dimension.
Filtration = tuple[bool, Diagrams]


def _diagrams(tree: Any, dimensions: tuple[int, ...]) -> Diagrams:
    tree.compute_persistence(2, persistence_dim_max=True)
    return [
        tree.persistence_intervals_in_dimension(q).reshape(-1, 2) for q in dimensions
    ]


def _of_graph(measured: Any, dimensions: tuple[int, ...]) -> Iterator[Filtration]:
    n_nodes, edges, *_ = measured.domain
    simplices = [[node] for node in range(n_nodes)] + edges.tolist()
    for values in measured.values.T.tolist():
        tree = gudhi.SimplexTree()
        for simplex, value in zip(simplices, values, strict=True):
            tree.insert(simplex, value)
        yield False, _diagrams(tree, dimensions)


def _rips_trees(points: _Floats) -> tuple[Any, Any]:
    """By the squared radius; and the triangles among each point's 8 neighbours."""
    rips = gudhi.SimplexTree.create_from_array(cdist(points, points) ** 2 / 4)
    rips.collapse_edges()
    near = gudhi.SimplexTree()
    for own in KDTree(points).query(points, min(9, len(points)))[1].tolist():
        for other in own:
            near.insert([own[0], other])
    for tree in rips, near:
        tree.expansion(2)
    return rips, near


def _of_cloud(
    recipe: Any, measured: Any, dimensions: tuple[int, ...]
) -> Iterator[Filtration]:
    """The radius of each part, and lower stars on the triangles between neighbours."""
    functions = recipe._fitted.axes.functions
    nothing = [np.empty((0, 2))] * len(dimensions)
    lacking = measured.without_target
    found = [v + np.inf if i in lacking else v for i, v in enumerate(measured.values)]
    results = list(zip(functions, found, strict=True))
    for radius, part in (own for own in results if own[0].kind == "radius"):
        own = [v for f, v in results if f.rows == radius.rows and f != radius]
        if part is None:
            yield from [(True, nothing), *[(False, nothing)] * 2 * len(own)]
            continue
        points, merged, unit, _ = part.geometry
        if recipe.complex_ == "rips":
            by_radius, tree = _rips_trees(points)
        else:
            by_radius = tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
        yield True, [unit * np.sqrt(d) for d in _diagrams(by_radius, dimensions)]
        for values, sign in product(own, (1, -1)):
            tree.reset_filtration(-np.inf)
            for vertex, value in zip(
                merged.tolist(), (sign * values).tolist(), strict=True
            ):
                tree.assign_filtration([vertex], value)
            tree.make_filtration_non_decreasing()
            yield (
                False,
                _diagrams(tree, dimensions) if np.isfinite(values).all() else nothing,
            )


class RecipeDiagrams(OfRecipe):
    """gudhi's diagrams of clouds or graphs on [0, NEVER], by learned scales.

    A radius r becomes sqrt(r / R), where 9 in 10 samples have no finite bar beyond R.
    Other functions go by the quantiles of their bars' ends.
    """

    def __init__(self, recipe: Any) -> None:
        self.recipe = recipe
        self._known: dict[tuple[str, int], list[Filtration]] = {}  # for the next fold

    def fit(self, X: list[Any], y: Any = None) -> "RecipeDiagrams":
        super().fit(X)
        self.knots_ = []
        for column in zip(*self._filtrations(X), strict=True):
            ends = [np.concatenate(diagrams).ravel() for _, diagrams in column]
            ends = [own[np.isfinite(own)] for own in ends]
            if column[0][0]:
                radius = np.quantile([own.max(initial=0) for own in ends], 0.9) or 1
                self.knots_.append(radius * (NEVER * _LEVELS) ** 2)
            else:
                self.knots_.append(np.quantile(np.concatenate(ends), _LEVELS))
        return self

    def transform(self, X: list[Any]) -> list[Diagrams]:
        def scale(diagram: _Floats, knots: _Floats, is_radius: bool) -> _Floats:
            levels = np.interp(diagram, knots, _LEVELS * (NEVER if is_radius else 1))
            return np.where(np.isfinite(diagram), levels, NEVER)

        return [
            [
                scale(diagram, knots, is_radius)
                for (is_radius, diagrams), knots in zip(row, self.knots_, strict=True)
                for diagram in diagrams
            ]
            for row in self._filtrations(X)
        ]

    def _filtrations(self, X: list[Any]) -> list[list[Filtration]]:
        fitted = vars(self.recipe_)
        axes = joblib.hash(
            [fitted.get(k) for k in ("descriptors_", "types_", "pairs_")]
        )
        for sample in X:
            if (axes, id(sample)) not in self._known:
                self._known[axes, id(sample)] = list(self._compute(sample))
        return [self._known[axes, id(sample)] for sample in X]

    def _compute(self, sample: Any) -> Iterator[Filtration]:
        recipe, fitted = self.recipe_, self.recipe_._fitted
        dimensions = fitted.plan.dimensions
        (measured,) = fitted.kind.measure(fitted, Batch([sample]))
        if isinstance(recipe, GraphGRIL):
            yield from _of_graph(measured, dimensions)
        else:
            yield from _of_cloud(recipe, measured, dimensions)


def _in_shape(is_radial: bool, i: int, j: int, image: _Floats) -> _Floats:
    """A height or a distance, on the bright pixels. The others enter last."""
    rows, columns = np.indices(image.shape) / np.reshape(image.shape, (2, 1, 1))
    values = i * rows + j * columns
    if is_radial:
        values = np.hypot(rows - 0.5 - i / 4, columns - 0.5 - j / 4)
    return np.where(image > 0.4 * image.max(), values, values.max())


class PixelLandscapes(OfRecipe):
    """Five landscapes, their sum and the Betti curve at 50 levels, in every dimension.

    The bifiltration of a function against itself has them on its diagonal. So these
    have the recipe's own scales, and take far less time than a diagram for each.
    `with_shape` adds 8 heights and 9 distances on the thresholded image.
    """

    def __init__(self, recipe: Any, with_shape: bool = False) -> None:
        self.recipe, self.with_shape = recipe, with_shape

    def fit(self, X: list[Any], y: Any = None) -> "PixelLandscapes":
        first = clone(self.recipe).fit(X[:1])
        axes: list[Any] = sorted({name for pair in first.pairs_ for name in pair})
        if self.with_shape:
            ways = product((False, True), (-1, 0, 1), (-1, 0, 1))
            axes += [partial(_in_shape, *way) for way in ways if any(way)]
        recipe = clone(self.recipe).set_params(
            pairs=[(axis, axis) for axis in axes],
            k_max=5,
            pooling=("count", "sum"),
            homology_dimensions=range(first._fitted.kind.top_dimension(first._fitted)),
        )
        levels = np.linspace(0.02, 1, 50).round(2)
        plan = replace(recipe.fit(X)._fitted.plan, centers=np.c_[levels, levels])
        recipe._fitted = recipe._fitted._replace(plan=plan)
        self.recipe_ = recipe
        return self

    def transform(self, X: list[Any]) -> _Floats:
        return self.recipe_.transform(X)
