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
    for i, pair in enumerate(kind._pairs):
        is_turned = kind._function_of(pair[0])[0] == "radius"
        axis, radius = pair[::-1] if is_turned else pair
        if radius not in by_radius:
            by_radius[radius] = _triangulate(kind, measured, radius)
        stars, cells = by_radius[radius]
        grades = np.empty((0, 2))
        if stars:
            grades, _ = stars.grades(_scaled(kind, measured, axis, radius))
        columns = [(1, 0) if is_turned else (0, 1)]
        yield Work(samples, i, columns, partial(fill_cells, cells, grades))


def _triangulate(
    kind: CloudKind, measured: Batch, radius: int
) -> tuple[AlphaStars | None, JoinedCells]:
    parts = [cloud.values[kind._axes[radius]["function"]] for cloud in measured]
    filled, empty = [part for part in parts if part], empty_complex()[0]
    if not filled:
        return None, join_cells([empty] * len(parts))
    scale = partial(apply_scale, kind._scales[radius])
    stars = AlphaStars(filled, scale, "ties" not in kind._form["waived"])
    found = iter(stars.complexes)
    return stars, join_cells([next(found)[0] if part else empty for part in parts])


def _scaled(kind: CloudKind, measured: Batch, axis: int, radius: int) -> np.ndarray:
    """On the rows of each cloud's part, end to end."""
    function, falls = kind._axes[axis]["function"], kind._axes[axis]["falls"]
    each, lacks_target = [], []
    for cloud in measured:
        if part := cloud.values[kind._axes[radius]["function"]]:
            x = cloud.values[function]
            each.append(x if len(x) == len(part.rows) else x[part.rows])
            lacks_target.append(function in cloud.domain.without_target)
    values, sizes = np.concatenate(each), np.array(list(map(len, each)))
    levels = apply_scale(
        kind._scales[axis], -values if falls else values, starts_of(sizes)
    )
    return np.where(np.repeat(lacks_target, sizes), 0.0 if falls else 1.0, levels)
