"""A new kind of data: a function on the vertices of a triangle mesh."""

from typing import ClassVar, NamedTuple

import numpy as np

from sklearn_gril._base.builder import Builder
from sklearn_gril._base.kind import Kind, Reading
from sklearn_gril._base.recipe import Recipe
from sklearn_gril._complex.domains import Simplices


class Mesh(NamedTuple):
    points: np.ndarray  # of the shape (n_vertices, 3)
    triangles: np.ndarray  # three vertex numbers a row
    signal: np.ndarray  # one number a vertex


def eccentricity(mesh):
    return np.linalg.norm(mesh.points - mesh.points.mean(axis=0), axis=1)


class MeshKind(Kind):
    _sample_noun, _sample_axes = "mesh", 2
    _named: ClassVar = {
        "signal": lambda mesh: mesh.signal,
        "height": lambda mesh: mesh.points[:, 2],
        "eccentricity": eccentricity,
    }
    _recommended = (
        ("signal", "height"),
        ("-signal", "height"),
        ("signal", "eccentricity"),
        ("-signal", "eccentricity"),
    )

    def _read(self, sample):
        if not isinstance(sample, Mesh):
            raise TypeError(f"Expected a Mesh; got {type(sample).__name__}.")
        mesh = Mesh(*map(np.asarray, sample))
        if mesh.points.shape[1:] != (3,) or mesh.triangles.shape[1:] != (3,):
            raise ValueError("points and triangles must have three columns each.")
        if not np.isin(mesh.triangles, np.arange(len(mesh.points))).all():
            raise ValueError("A triangle has a vertex that is not among the points.")
        return Reading(mesh, shape=(len(mesh.points),))

    def _complex(self, reading):
        return Simplices(len(reading.data.points), reading.data.triangles)


class MeshBifiltration(MeshKind, Builder):
    """Filter each mesh by one pair of axes, x and y."""


class MeshGRIL(MeshKind, Recipe):
    """Turn meshes into GRIL features over several pairs of axes."""
