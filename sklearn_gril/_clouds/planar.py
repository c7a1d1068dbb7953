"""The features of many planar clouds at once, since small ones are mostly overhead."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from .._base.recipe import Work, fill_cells
from .._base.scales import apply_scale
from .._gril.plan import JoinedCells, join_cells
from .._utils.batches import Batch
from .._utils.flat_arrays import starts_of
from .filters import AlphaStars
from .kind import CloudKind, empty_complex


def planar_work(kind: CloudKind, measured: Batch, samples: slice) -> Iterator[Work]:
    """The same grades as `CloudKind._grade` gives with alpha complexes."""
    by_radius: dict[int, tuple[AlphaStars | None, JoinedCells]] = {}
    for i, (axis, radius, columns) in enumerate(kind._pairs_by_role()):
        if radius not in by_radius:
            by_radius[radius] = _triangulate(kind, measured, radius)
        stars, cells = by_radius[radius]
        grades = np.empty((0, 2))
        if stars:
            grades, _ = stars.grades(_scaled(kind, measured, axis, radius))
        yield Work(samples, i, [columns], partial(fill_cells, cells, grades))


def _triangulate(
    kind: CloudKind, measured: Batch, radius: int
) -> tuple[AlphaStars | None, JoinedCells]:
    parts = [kind._part_of(cloud, radius) for cloud in measured]
    filled, empty = [part for part in parts if part], empty_complex()[0]
    if not filled:
        return None, join_cells([empty] * len(parts))
    scale = partial(apply_scale, kind._scales[radius])
    stars = AlphaStars(filled, scale, "ties" not in kind._form["waived"])
    found = iter(stars.complexes)
    return stars, join_cells([next(found)[0] if part else empty for part in parts])


def _scaled(kind: CloudKind, measured: Batch, axis: int, radius: int) -> np.ndarray:
    """On the rows of each cloud's part, end to end."""
    clouds = [cloud for cloud in measured if kind._part_of(cloud, radius)]
    each = [kind._signed(cloud, axis, kind._part_of(cloud, radius)) for cloud in clouds]
    start = starts_of(np.array(list(map(len, each))))
    return kind._scaled(axis, np.concatenate(each), clouds, start)
