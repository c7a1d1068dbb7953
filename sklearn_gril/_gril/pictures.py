"""Series, images and volumes for ell = 1, which needs only their pixels."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._utils.flat_arrays import starts_of
from .pieces import PIECE, Linearized
from .request import Request

_Floats = NDArray[np.float64]

LAST_BYTE = 254  # the kernels keep 255 for the border
_NEVER = 1e305  # above every value that `Plan.in_steps` gives


class Pictures(NamedTuple):
    """The pixels of a few samples on a few axes, in grid steps.

    A pixel outside a mask has a step that no worm reaches.
    """

    steps: NDArray[Any]  # a row for each axis, with the samples' pixels end to end
    shapes: NDArray[np.intc]  # three sides for each sample
    joins_corners: bool = False

    def fill(
        self,
        request: Request,
        pairs: Sequence[tuple[int, int]],
        out: NDArray[Any],
        **options: Any,
    ) -> None:
        """Write `out`, by (sample, pair). A pair is two rows of `steps`."""
        steps, shapes, joins_corners = self
        if joins_corners:
            if steps.dtype == np.uint8 and suits_bytes(request, 0, np.inf):
                steps = _framed(steps, shapes, LAST_BYTE)
            else:
                steps = _framed(steps.astype(float, copy=False), shapes, _NEVER)
            shapes = _with_frames(shapes)
        lines = np.array(pairs, dtype=np.intc)
        _kernels.sweep_pixels(
            steps, shapes, lines, request, out, joins_corners=joins_corners, **options
        )

    def differentiate(
        self, request: Request, n_features: int, first_pixel: int = 0
    ) -> Linearized:
        """The features and their gradient, with the first two axes as x and y.

        The pieces' origins number the pixels, from `first_pixel` on.
        """
        rows, found = np.empty((len(self.shapes), 1, n_features)), list[bytearray]()
        offset = 0 if self.joins_corners else first_pixel
        self.fill(request, [(0, 1)], rows, gradient=found, first_pixel=offset)
        linearized = Linearized(rows[:, 0], np.frombuffer(found[0], PIECE))
        if self.joins_corners:
            origins = linearized.pieces["origins"]
            is_pixel = origins >= 0
            origins[is_pixel] = first_pixel + _unframed(origins[is_pixel], self.shapes)
        return linearized

    # These are for one sample, whose first two axes are x and y, and whose pixels join
    # by their sides.

    def share(self, request: Request, weights: _Floats) -> _Floats:
        """Each feature times its weight, spread evenly over its members.

        The weights are by (dimension, k, centre).
        """
        ordered = weights.transpose(0, 2, 1)[:, np.argsort(request.position)]
        return _kernels.share_among_pixels(
            self.steps, self.shapes[0], request, np.ascontiguousarray(ordered)
        )

    def cycles(
        self, request: Request, dimension: int, center: int, n_wanted: int
    ) -> list[NDArray[np.int64]]:
        """For up to so many ranks, a table with the corners of each cell."""
        own = request.position[center]
        slot = np.argmax(request.by_barcode == own)
        barcode = int(request.barcode_start.searchsorted(slot, side="right")) - 1
        found = _kernels.pixel_cycles(
            self.steps, self.shapes[0], request, dimension, barcode, own, n_wanted
        )
        return [np.array(c, np.int64).reshape(-1, 2**dimension) for c in found]

    def present(self, request: Request, center: int) -> NDArray[np.intp]:
        x, y = request.centers[:, request.position[center]]
        return np.flatnonzero((self.steps[0] <= x) & (self.steps[1] <= y))


def _with_frames(shapes: NDArray[np.intc]) -> NDArray[np.intc]:
    """A frame adds a pixel at both ends of each side that has more than one."""
    return np.where(shapes > 1, shapes + 2, shapes)


def _unframed(pixels: NDArray[np.int64], shapes: NDArray[np.intc]) -> NDArray[np.int64]:
    """From the numbers of pixels inside the frames to those that they have without."""
    wider = _with_frames(shapes)
    start = starts_of(wider.prod(axis=1))
    sample = start.searchsorted(pixels, side="right") - 1
    rest, stride = pixels - start[sample], 1
    found = starts_of(shapes.prod(axis=1))[sample]
    for axis in 2, 1, 0:
        rest, place = np.divmod(rest, wider[sample, axis])
        found += (place - (shapes[sample, axis] > 1)) * stride
        stride = stride * shapes[sample, axis]
    return found


def _framed(table: NDArray[Any], shapes: NDArray[np.intc], frame: float) -> Any:
    parts, stop = [], 0
    for shape, alike in groupby(shapes.tolist()):
        start, stop = stop, stop + len(list(alike)) * math.prod(shape)
        boxes = table[:, start:stop].reshape(len(table), -1, *shape)
        sides = _with_frames(np.array(shape))
        wider = np.full((*boxes.shape[:2], *sides), frame, table.dtype)
        inside: Any = [slice(1, -1) if side > 1 else slice(None) for side in shape]
        wider[(..., *inside)] = boxes
        parts.append(wider.reshape(len(table), -1))
    return np.hstack(parts) if parts[1:] else parts[0]


def three_sided(shapes: Iterable[tuple[int, ...]]) -> NDArray[np.intc]:
    """Pad each shape with leading ones, since the kernels take only volumes."""
    return np.array([(1, 1, *shape)[-3:] for shape in shapes], dtype=np.intc)


def suits_bytes(request: Request, lowest: float, highest: float) -> bool:
    """Whether steps in this range can be bytes, on which the kernels are quickest."""
    first, last = request.centers.min(), request.centers.max()
    # No worm of non-zero rank reaches twice as far as its centre, so a cap is safe.
    reach = max(last, min(highest, 2 * last + 2))
    return request.resolution > 0 and min(first, lowest) >= 0 and reach <= LAST_BYTE


def compact(request: Request, steps: _Floats) -> NDArray[Any]:
    if suits_bytes(request, steps.min(), steps.max()):
        return np.minimum(steps, LAST_BYTE).astype(np.uint8, order="C")
    return np.ascontiguousarray(steps)
