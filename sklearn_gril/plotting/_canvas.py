"""Each kind of sample in grey, and ways to mark its positions."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from numpy.typing import NDArray

from .._base.legend import Layout
from ._axes import as_typed, one_axes

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]
_Cells = list[tuple[int, ...]]

BARE, _PRESENT, _FOUND = "0.78", "#5b8fc7", "#e8590c"


class Points:
    """A cloud or a graph, whose layout has been placed."""

    def __init__(self, layout: Layout, ax: Any) -> None:
        assert layout.values is not None
        options = {"projection": "3d"} if layout.values.shape[1] == 3 else {}
        self.ax = ax = one_axes(ax, subplot_kw=options)
        self.is_3d = ax.name == "3d"
        self.points = np.pad(layout.values, ((0, 0), (0, 1)))[:, : 2 + self.is_3d]
        self.size = np.clip(12_000 / (len(self.points) + 1), 2, 50)
        if layout.edges is not None:
            self._lines(layout.edges, colors=BARE, linewidths=1, zorder=0.5)
        self._dots(slice(None), color=BARE)
        if self.is_3d:
            ax.computed_zorder = False  # or the sample would hide what is found
        ax.set_aspect("equal")
        for axis, name in zip("xyz"[: 2 + self.is_3d], layout.names, strict=False):
            ax.set(**{f"{axis}label": as_typed(name)})
        if layout.kind != "cloud":
            ax.set_axis_off()

    def _dots(self, chosen: Any, scale: float = 1, **style: Any) -> Any:
        style |= {"depthshade": False} if self.is_3d else {}
        coordinates = self.points[chosen].T
        return self.ax.scatter(*coordinates, s=scale * self.size, linewidths=0, **style)

    def _lines(self, edges: Any, **style: Any) -> None:
        if len(edges):
            lines = Line3DCollection if self.is_3d else LineCollection
            self.ax.add_collection(
                lines(self.points[np.asarray(edges)], **style), autolim=False
            )

    def shade(self, present: _Ids) -> None:
        self._dots(present, color=_PRESENT)

    def highlight(self, members: _Ids, cells: _Cells) -> None:
        edges = list(dict.fromkeys(e for cell in cells for e in combinations(cell, 2)))
        are_loops = all(len(cell) == 2 for cell in cells)
        if self.is_3d and (triangles := [cell for cell in cells if len(cell) == 3]):
            faces = self.points[np.array(triangles)]
            self.ax.add_collection(Poly3DCollection(faces, color=_FOUND, alpha=0.12))
        self._lines(edges, colors=_FOUND, linewidths=2 if are_loops else 0.5, zorder=2)
        self._dots(members, 1.3, color=_FOUND, zorder=3)

    def color(self, values: _Floats, **style: Any) -> Any:
        order = np.argsort(np.abs(values), kind="stable")  # the largest on top
        order = order[values[order] != 0]
        return self._dots(order, 1.3, c=values[order], **style)


class Series:
    def __init__(self, layout: Layout, ax: Any) -> None:
        assert layout.values is not None
        self.ax, self.channels = one_axes(ax, figsize=(7, 3)), layout.values
        self.ax.plot(self.channels.T, color="0.65", linewidth=1, zorder=0.5)
        self.ax.set(xlabel="step", ylabel="value")
        self.size = np.clip(2000 / self.channels.shape[1], 3, 25)

    def _dots(self, steps: _Ids, **style: Any) -> Any:
        xs, ys = np.tile(steps, len(self.channels)), self.channels[:, steps].ravel()
        return self.ax.scatter(xs, ys, s=self.size, linewidths=0, **style)

    def shade(self, present: _Ids) -> None:
        self._dots(present, color=_PRESENT)

    def highlight(self, members: _Ids, cells: _Cells) -> None:
        self._dots(members, color=_FOUND)

    def color(self, values: _Floats, **style: Any) -> Any:
        (steps,) = np.nonzero(values[: self.channels.shape[1]])
        return self._dots(steps, c=np.tile(values[steps], len(self.channels)), **style)


class Image:
    def __init__(self, layout: Layout, ax: Any) -> None:
        assert layout.values is not None
        self.ax, self.shape = one_axes(ax), layout.shape
        self.grey = layout.values.reshape(-1, *self.shape[-2:]).mean(axis=0)
        self.ax.imshow(self.grey, cmap="gray", interpolation="nearest")
        self.ax.set(xlabel="column", ylabel="row")

    def shade(self, present: _Ids) -> None:
        """It would hide the picture."""

    def highlight(self, members: _Ids, cells: _Cells) -> None:
        if cells and all(len(cell) == 2 for cell in cells):
            *_, rows, columns = np.unravel_index(np.array(cells), self.shape)
            lines = np.stack([columns, rows], axis=-1)
            self.ax.add_collection(
                LineCollection(list(lines), colors=_FOUND, linewidths=2)
            )
            return
        overlay = np.zeros((*self.grey.shape, 4))
        overlay[np.unravel_index(members, self.shape)[-2:]] = to_rgba(_FOUND, 0.6)
        self.ax.imshow(overlay, interpolation="nearest")

    def color(self, values: _Floats, **style: Any) -> Any:
        opacity = 0.85 * np.sqrt(np.minimum(np.abs(values) / style["norm"].vmax, 1))
        return self.ax.imshow(values, alpha=opacity, interpolation="nearest", **style)


def draw_sample(layout: Layout, ax: Any) -> Points | Series | Image:
    if layout.kind == "image":
        return Image(layout, ax)
    return Series(layout, ax) if layout.kind == "series" else Points(layout, ax)
