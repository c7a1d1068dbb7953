"""Images, and three slices of a volume, at their true aspect."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import FuncNorm, to_rgba
from numpy.typing import NDArray

from .._input.layout import Layout
from ._axes import FOUND, one_axes

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_NAMES = "plane", "row", "column"
_OUTLINE = "#22b8cf"
_GAP = 0.3  # between slices, as a share of the longest side


class _Slice:
    """One panel: the pixels at one index along an axis. Places are always 3-D."""

    def __init__(self, ax: Any, picture: "Image", across: int, index: int) -> None:
        self.ax, self.across, self.index = ax, across, index
        self.along = [axis for axis in range(3) if axis != across]
        self.first = picture.corner[self.along]
        self.steps = picture.spacing[self.along]
        grey = self.of(picture.grey)
        (top, left), (bottom, right) = self.at(np.array([[0, 0], grey.shape]) - 0.5)
        self.frame = {"extent": (left, right, bottom, top), "interpolation": "nearest"}
        self.picture = ax.imshow(grey, cmap="gray", clim=picture.limits, **self.frame)
        if not picture.inside.all():
            self._draw(_rim(self.of(picture.inside)), colors=_OUTLINE, linewidths=1)
        y, x = (_NAMES[axis] + " position" * picture.is_spaced for axis in self.along)
        ax.set(xlabel=x, ylabel=y)

    def of(self, volume: NDArray[Any]) -> NDArray[Any]:
        return volume.take(self.index, self.across)

    def at(self, places: NDArray[Any]) -> _Floats:
        return (places + self.first) * self.steps

    def _draw(self, lines: NDArray[Any], **style: Any) -> None:
        segments = list(self.at(lines)[..., ::-1])
        self.ax.add_collection(LineCollection(segments, **style), autolim=False)

    def loop(self, edges: NDArray[np.intp]) -> None:
        """What lies in other slices is faint."""
        is_here = (edges[..., self.across] == self.index).all(axis=1)
        self._draw(edges[is_here][..., self.along], colors=FOUND, linewidths=2)
        if not is_here.all():
            others = edges[~is_here][..., self.along]
            self._draw(others, colors=FOUND, linewidths=1, alpha=0.45)

    def overlay(self, volume: NDArray[Any], **style: Any) -> Any:
        return self.ax.imshow(self.of(volume), **style, **self.frame)


def _rim(inside: NDArray[np.bool_]) -> _Floats:
    """The sides of pixels that part the inside from the outside."""
    padded, lines = np.pad(inside, 1), []
    for step, side in np.eye(2), np.eye(2)[::-1]:
        middles = np.argwhere(np.diff(padded, axis=step.argmax())) - 1 + step / 2
        lines.append(np.stack([middles - side / 2, middles + side / 2], axis=1))
    return np.concatenate(lines)


class Image:
    """The slices of a volume cross at the median of the positions in `focus`."""

    def __init__(self, layout: Layout, ax: Any, focus: _Ids) -> None:
        assert layout.values is not None and layout.cutout is not None
        self.cutout, is_volume = layout.cutout, len(layout.shape) == 3
        shape = (1, *self.cutout.inside.shape)[-3:]
        with np.errstate(invalid="ignore", over="ignore"):  # outside may be anything
            self.grey = layout.values.mean(axis=0).reshape(shape)
        self.inside = self.cutout.inside.reshape(shape)
        self.corner = np.array((0, *self.cutout.corner)[-3:])
        self.is_spaced = layout.spacing is not None
        self.spacing = np.array((1, *(layout.spacing or (1, 1, 1)))[-3:], dtype=float)
        self.limits = _limits(self.grey, self.inside)
        self.ax = one_axes(ax, figsize=(9, 3.8) if is_volume else None)
        if not is_volume:
            self.slices = [_Slice(self.ax, self, 0, 0)]
            return
        places = self._locate(focus) if len(focus) else np.argwhere(self.inside)
        middle = np.sort(places, axis=0)[len(places) // 2].tolist()
        self.slices = []
        for across, panel in enumerate(self._panels(self.spacing * shape)):
            self.slices.append(_Slice(panel, self, across, middle[across]))
            number = self.corner[across] + middle[across]
            panel.set_title(f"{_NAMES[across]} {number}", fontsize="medium")

    def _panels(self, sides: _Floats) -> list[Any]:
        """Side by side and on one scale, inside the axes that the user has."""
        planes, rows, columns = sides / sides.max()
        height, left, panels = max(planes, rows), _GAP / 2, []
        for width, own in (columns, rows), (columns, planes), (rows, planes):
            bounds = left, (height - own) / 2, width, own
            panels.append(self.ax.inset_axes(bounds, transform=self.ax.transData))
            left += width + _GAP
        self.ax.set(xlim=(0, left - _GAP), ylim=(-0.1, height + 0.15), aspect="equal")
        self.ax.set_axis_off()
        return panels

    def _locate(self, positions: Any) -> NDArray[np.intp]:
        places = self.cutout.locate(positions)
        return places if places.shape[-1] == 3 else np.insert(places, 0, 0, axis=-1)

    def shade(self, present: _Ids) -> None:
        """Do nothing, since shading would hide the picture."""

    def highlight(self, members: _Ids, cells: list[tuple[int, ...]]) -> None:
        if cells and all(len(cell) == 2 for cell in cells):
            for own in self.slices:
                own.loop(self._locate(np.array(cells)))
            return
        overlay = np.zeros((*self.grey.shape, 4), np.float32)
        overlay[tuple(self._locate(members).T)] = to_rgba(FOUND, 0.6)
        for own in self.slices:
            own.overlay(overlay)

    def color(self, values: _Floats, **style: Any) -> Any:
        box = values.reshape(-1)[self.cutout.positions].reshape(self.grey.shape)
        # A few pixels have most of a saliency, so the colours follow its square root.
        ends, (low, high) = (style["norm"].vmin, style["norm"].vmax), self.limits
        style["norm"] = FuncNorm((_signed_root, lambda v: v * np.abs(v)), *ends)
        for own in self.slices:
            own.picture.set_clim(low, 2 * high - low)  # or white would outshine them
            shares = np.minimum(np.abs(own.of(box)) / ends[1], 1)
            artist = own.overlay(box, alpha=0.9 * shares**0.25, **style)
        return artist


def _signed_root(values: _Floats) -> _Floats:
    return np.sign(values) * np.sqrt(np.abs(values))


def _limits(grey: _Floats, inside: NDArray[np.bool_]) -> tuple[float, float]:
    """The range of greys: all values in the mask, and those outside that are near."""
    low, high = grey[inside].min(), grey[inside].max()
    near = grey[(grey >= low - (high - low)) & (grey <= high + (high - low))]
    return near.min(initial=low), near.max(initial=high)
