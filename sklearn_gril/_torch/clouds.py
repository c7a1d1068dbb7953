"""The alpha complexes of a batch of clouds, and the points behind their grades."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._clouds.alpha_complex import check_alpha_size
from .._clouds.cloud import Part
from .._clouds.euclidean import Positions
from .._clouds.filters import AlphaStars
from .._complex.access import assemble
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Cells
from .._gril.pieces import Linearized
from .._gril.reach import FAR, REACH, check_scaled
from .._utils.batches import Jobs, map_each
from .._utils.flat_arrays import group_indices, owners_of, starts_of
from .values import check_batch, check_floating, read_finite

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_FLAT = 1e-10  # a simplex that is relatively so thin counts as flat


class AlphaComplex(NamedTuple):
    """An alpha complex, with the points on which each simplex's grade depends."""

    bifiltration: Bifiltration
    x_rows: _Ids  # its last point
    y_rows: _Ids  # d + 1 points on its smallest empty sphere, which may repeat


def alpha_complexes(
    points: Tensor, values: Tensor, batch: Any, centers: _Floats, jobs: Jobs
) -> list[AlphaComplex]:
    check_floating("points", points)
    check_floating("values", values)
    if points.ndim != 2 or points.shape[1] == 0:
        raise ValueError(
            f"points must have the shape (n, d); got {tuple(points.shape)}. Stack "
            "several clouds with torch.cat, and give the cloud of each row as batch."
        )
    if values.shape not in [(len(points),), (len(points), 1)]:
        raise ValueError(
            f"values must have a number for each of the {len(points)} points; got the "
            f"shape {tuple(values.shape)}."
        )
    cloud_of, n_clouds = check_batch(batch, len(points), None, "cloud", "points")
    clouds = group_indices(cloud_of, n_clouds)
    check_alpha_size(max(map(len, clouds), default=0), points.shape[1])
    positions, x = read_finite("points", points), read_finite("values", values).ravel()
    for index, rows in enumerate(clouds):
        check_scaled(f"Sample {index}", x[rows, None] * [1, 0], centers, FAR, 1)
    complexes = map_each(partial(_alpha_complex, positions, x), clouds, jobs)
    # Vertices enter at the radius 0 in any unit, so only the edges show the points'.
    for index, (built, *_) in enumerate(complexes):
        radii = built.values[built.dimensions == 1] * [0, 1]
        check_scaled(f"Sample {index}, on the axis of radii,", radii, centers, REACH)
    return complexes


def _alpha_complex(points: _Floats, x: _Floats, rows: _Ids) -> AlphaComplex:
    n_corners = points.shape[1] + 1
    if len(rows) == 0:
        nothing = Bifiltration([], np.empty((0, 2)))
        return AlphaComplex(nothing, rows, rows.reshape(0, n_corners))
    rows = rows[x[rows].argsort(kind="stable")]
    stars = AlphaStars([Part(rows, Positions.of(points[rows]))], np.asarray, True)
    ((cells, vertices),) = stars.complexes
    # In the lower star of the points' ranks, each grade names the point that gave it.
    grades, first = stars.grades(np.arange(len(rows), dtype=float))
    x_rows = rows[grades[:, 0].astype(np.int64)]
    grades[:, 0] = x[x_rows]
    spheres, start = _spheres(cells), starts_of(cells.dimensions + 1)
    slots = np.minimum(np.arange(n_corners), cells.dimensions[spheres, None])
    y_rows = rows[first][vertices[start[spheres, None] + slots]]
    return AlphaComplex(assemble(cells.with_values(grades), vertices), x_rows, y_rows)


def _spheres(cells: Cells) -> _Ids:
    """For each simplex, the coface on whose sphere it enters, or else itself."""
    faces, cofaces = cells.faces, owners_of(cells.start)
    is_tied = cells.values[faces, 1] == cells.values[cofaces, 1]
    spheres = np.arange(len(cells.dimensions))
    for dimension in range(cells.dimensions.max(), 1, -1):
        own = is_tied & (cells.dimensions[cofaces] == dimension)
        spheres[faces[own]] = spheres[cofaces[own]]
    return spheres


def radii_at_origins(
    found: Linearized, complexes: list[AlphaComplex], points: Tensor
) -> Tensor:
    """Recompute in PyTorch the radii that the gradient needs.

    The pieces' origins are changed in place: those of x then index the points, and
    those of y the radii that are returned.
    """
    nothing = np.empty((0, points.shape[1] + 1), np.int64)
    x_rows = np.concatenate([nothing[:, 0], *(own.x_rows for own in complexes)])
    y_rows = np.concatenate([nothing, *(own.y_rows for own in complexes)])
    is_needed = np.zeros(len(y_rows) + 1, dtype=bool)
    is_needed[found.pieces["origins"][:, 1]] = True
    # A vertex enters at 0 wherever it is, but a width that ends there has a centre.
    is_sphere = is_needed[:-1] & (y_rows[:, 0] != y_rows[:, 1])
    found.move_origins(0, x_rows)
    found.move_origins(1, is_sphere.cumsum() * is_sphere)
    corners = points.cpu().double()[torch.from_numpy(y_rows[is_sphere])]
    return torch.cat([corners.new_zeros(1), _circumradii(corners)])


def _circumradii(corners: Tensor) -> Tensor:
    """Of the smallest sphere through each set of corners."""
    edges = corners[:, 1:] - corners[:, :1]
    unit = edges.detach().abs().amax(dim=(1, 2), keepdim=True)  # or squares overflow
    edges = edges / unit
    halves = edges.square().sum(dim=2, keepdim=True) / 2
    centers = torch.linalg.pinv(edges, rtol=_FLAT) @ halves
    return unit.flatten() * centers.square().sum(dim=(1, 2)).sqrt()
