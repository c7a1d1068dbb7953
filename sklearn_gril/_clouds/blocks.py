"""The blocks of a recipe's clouds: one for each pair, since its complex is its own."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.scales import apply_scale
from .._kinds.blocks import CellBlock, Complexes
from .._utils.batches import Batch
from .._utils.flat_arrays import starts_of
from .cloud import Part
from .filters import AlphaStars, Filter, RadiusScale, empty_complex
from .ruler import MeasuredCloud, apply_axis

_Floats = NDArray[np.float64]
# From x on the rows of some parts, end to end, to their complexes and all their grades.
_Grader = Callable[[_Floats], tuple[Complexes, _Floats]]


def cloud_blocks(
    axes: Axes, clouds: Batch, triangulate: Callable[[Any, RadiusScale], _Grader]
) -> Iterator[CellBlock]:
    """`triangulate` takes the part of each cloud, once for each radius."""
    graders: dict[int, _Grader] = {}
    for i, (x, y) in enumerate(axes.pairs):
        is_turned = axes.function_of(x).kind == "radius"
        axis, radius, columns = (y, x, (1, 0)) if is_turned else (x, y, (0, 1))
        parts = [cloud.values[axes.each[radius].function] for cloud in clouds]
        if not any(parts):
            graded = Complexes([empty_complex()] * len(parts)), np.empty((0, 2))
        else:
            if radius not in graders:
                scale = partial(apply_scale, axes.scales[radius])
                graders[radius] = triangulate(parts, scale)
            graded = graders[radius](_scaled(axes, axis, clouds, parts))
        yield CellBlock(clouds.indices, i, [columns], *graded)


def _scaled(axes: Axes, axis: int, clouds: Batch, parts: list[Any]) -> _Floats:
    """An axis on the rows of each cloud's part, end to end."""
    function, falls, *_ = axes.each[axis]
    filled, each = [], []
    for cloud, part in zip(clouds, parts, strict=True):
        if part:
            x = cloud.values[function]
            each.append(x if len(x) == len(part.rows) else x[part.rows])
            filled.append(cloud)
    x, start = np.concatenate(each), starts_of(np.array(list(map(len, each))))
    return apply_axis(axes, axis, -x if falls else x, filled, start)


def grade_one(
    make_filter: Callable[[Part, RadiusScale], Filter],
    cloud: MeasuredCloud,
    parts: list[Part],
    scale: RadiusScale,
) -> _Grader:
    by = make_filter(parts[0], scale)

    def grade(x: _Floats) -> tuple[Complexes, _Floats]:
        cells, vertices, rows, truncation = by(x)
        fields = cells, vertices, cloud.positions(rows), truncation
        return Complexes([fields]), cells.values

    return grade


def grade_planar(joins_ties: bool, parts: list[Any], scale: RadiusScale) -> _Grader:
    """Many planar clouds at once, since small ones are mostly overhead.

    Their complexes have no positions, so they serve only for features.
    """
    stars = AlphaStars([part for part in parts if part], scale, joins_ties)
    found, empty = iter(stars.complexes), empty_complex()
    complexes = Complexes((*next(found), None, None) if own else empty for own in parts)
    return lambda x: (complexes, stars.grades(x)[0])
