"""A new kind of data: a function on the vertices of a triangle mesh."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sklearn_gril._axes.legend import Legend
from sklearn_gril._axes.pairs import Catalog, Named
from sklearn_gril._complex.domains import Network
from sklearn_gril._estimators.builder import Builder
from sklearn_gril._estimators.recipe import Recipe
from sklearn_gril._input.layout import Layout
from sklearn_gril._kinds import lower_star
from sklearn_gril._kinds.kind import Fitted
from sklearn_gril._kinds.lower_star import Measured
from sklearn_gril._utils.batches import map_batches
from sklearn_gril._utils.samples import as_samples, check_not_empty
from sklearn_gril._utils.validation import check_result


class Mesh(NamedTuple):
    points: np.ndarray  # of the shape (n_vertices, 3)
    triangles: np.ndarray  # three vertex numbers a row
    signal: np.ndarray  # one number a vertex


AXES = {"signal": lambda mesh: mesh.signal, "height": lambda mesh: mesh.points[:, 2]}


class MeshCatalog(Catalog):
    recommended = ("signal", "height"), ("-signal", "height")

    def find(self, name):
        return Named(name, name) if name in AXES else None

    def list_axes(self):
        return "'signal', 'height', or a function of the mesh"


def read(sample):
    """The checked mesh, and its complex."""
    if not isinstance(sample, Mesh):
        raise TypeError(f"Expected a Mesh; got {type(sample).__name__}.")
    mesh = Mesh(*map(np.asarray, sample))
    if mesh.points.shape[1:] != (3,) or mesh.triangles.shape[1:] != (3,):
        raise ValueError("points and triangles must have three columns each.")
    if not np.isin(mesh.triangles, np.arange(len(mesh.points))).all():
        raise ValueError("A triangle has a vertex that is not among the points.")
    sides = np.sort(mesh.triangles[:, [[1, 2], [0, 2], [0, 1]]]).astype(np.int64)
    edges, triangles = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
    return mesh, Network(len(mesh.points), edges, triangles.reshape(-1, 3))


def measure_one(axes, sample):
    if type(sample) is Measured:  # by `fit`
        return sample
    (mesh, network), values = read(sample), []
    for i, function in enumerate(axes.functions):
        found = (AXES[function] if isinstance(function, str) else function)(mesh)
        shape = (network.n_nodes,)
        values.append(check_result(axes.name_in_errors(i), found, shape, "node"))
    nodes = np.column_stack([(-1) ** a.falls * values[a.function] for a in axes.each])
    return Measured(network, np.vstack([nodes, nodes[network.edges].max(axis=1)]))


@dataclass(frozen=True)
class Meshes:
    noun = "mesh"

    def samples(self, X, schema):
        return as_samples(X, "mesh", 2)

    def fit(self, X, asked):
        meshes = check_not_empty(self.samples(X, asked.schema), asked.jobs.name)
        axes = asked.axes(self, MeshCatalog(), len(meshes))
        plan = asked.plan_for((0, 1), axes, len(meshes))
        fitted = Fitted(self, asked.schema, axes, plan)
        measured = map_batches(partial(self.measure, fitted), meshes, asked.jobs)
        return lower_star.learn_scales(fitted, measured), measured

    def measure(self, fitted, batch):
        return batch.holding(batch.map(partial(measure_one, fitted.axes)))

    def blocks(self, fitted, batch, grids):
        return lower_star.cell_blocks(fitted.axes, self.measure(fitted, batch))

    def prefixes(self, axes):
        return [f"{x.word}_{y.word}" for x, y in axes.directed_pairs()]

    def top_dimension(self, fitted):
        return 2

    def legends(self, fitted, *sample):
        axes = lower_star.scaled_for(sample, fitted, self.measure)
        return axes.legends(lambda function, name: Legend(name, name))

    def lay_out(self, fitted, sample):
        mesh, network = read(sample)
        return Layout("graph", (network.n_nodes,), mesh.points, network.edges)

    def restore(self, fitted):
        return fitted


# A dataclass writes the `__init__` that stores each parameter under its own name.
@dataclass(repr=False, eq=False)
class MeshBifiltration(Builder):
    x: object = "signal"
    y: object = "height"
    scale: object = "quantile"
    reverse: object = False
    check_units: bool = True
    n_jobs: int | None = None
    verbose: int = 0

    def _make_kind(self):
        return Meshes()


@dataclass(repr=False, eq=False)
class MeshGRIL(Recipe):
    pairs: object = "auto"
    grid_resolution: float | None = 0.01
    n_centers: object = 8
    ell: object = 2
    k_max: int = 2
    pooling: object = ()
    homology_dimensions: object = "auto"
    dtype: object = np.float64
    check_units: bool = True
    n_jobs: int | None = None
    verbose: int = 0

    def _make_kind(self):
        return Meshes()
