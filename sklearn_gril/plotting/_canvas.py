"""Each kind of sample as a picture, and ways to mark its positions."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from numpy.typing import NDArray

from .._input.layout import Layout
from ._axes import BARE, FOUND, PRESENT, as_typed, one_axes

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]
_Cells = list[tuple[int, ...]]

# Paul Tol's muted colours, none of which is near the orange of what is found.
_OF_TYPES = [
    "#332288",
    "#44aa99",
    "#aa4499",
    "#88ccee",
    "#117733",
    "#999933",
    "#882255",
    "#ddcc77",
]


class Points:
    """A cloud or a graph, whose layout has been placed."""

    def __init__(self, layout: Layout, ax: Any) -> None:
        assert layout.values is not None
        options = {"projection": "3d"} if layout.values.shape[1] == 3 else {}
        size = None if layout.types is None else (7.5, 5.5)  # with room for a legend
        self.ax = ax = one_axes(ax, subplot_kw=options, figsize=size)
        self.is_3d = ax.name == "3d"
        self.points = np.pad(layout.values, ((0, 0), (0, 1)))[:, : 2 + self.is_3d]
        self.shown = (
            np.arange(len(self.points)) if layout.window is None else layout.window
        )
        self.size = np.clip(12_000 / (len(self.shown) + 1), 2, 50)
        self.types, self.has_atoms = layout.types, layout.numbers is not None
        self.colors = None if layout.types is None else self._color_types(*layout.types)
        if layout.edges is not None:
            self._lines(layout.edges, colors=BARE, linewidths=1, zorder=0.5)
        own = BARE if self.colors is None else self.colors[self.shown]
        self.bare = self._dots(self.shown, c=own)  # in 3-D, color= may refuse arrays
        if self.is_3d:
            ax.computed_zorder = False  # or the sample would hide what is found
        ax.set_aspect("equal")
        for axis, name in zip("xyz"[: 2 + self.is_3d], layout.names, strict=False):
            ax.set(**{f"{axis}label": as_typed(name)})
        if layout.kind != "cloud":
            ax.set_axis_off()

    def _color_types(self, title: Any, by_row: Any, named: list[Any]) -> _Floats:
        """Those that the model names come first, and so keep their colours."""
        counts = Counter(by_row[self.shown].tolist())
        ordered = dict.fromkeys([*named, *dict(counts.most_common())])
        ordered.pop(None, None)
        colors: Any = dict(zip(ordered, _OF_TYPES, strict=False))
        if self.has_atoms and title == "element":
            from ase.data import atomic_numbers
            from ase.data.colors import jmol_colors

            jmol = jmol_colors.clip(max=0.85)  # or hydrogen would be white
            colors = {
                own: jmol.take(atomic_numbers[own], 0, mode="clip") for own in ordered
            }
        entries = [(as_typed(own), c) for own, c in colors.items() if own in counts]
        entries += [("others", BARE)] * bool(counts.keys() - colors.keys())
        legend = self.ax.legend(
            [Line2D([], [], marker="o", linestyle="", color=c) for _, c in entries],
            ["type"] * len(entries),  # matplotlib would drop a name such as "_B"
            title=as_typed(title),
            loc="upper left",
            bbox_to_anchor=(1.02 + 0.1 * self.is_3d, 1),
            frameon=False,
        )
        for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
            text.set_text(label)
        table = np.zeros((len(by_row), 4))
        shown = [colors.get(own, BARE) for own in by_row[self.shown].tolist()]
        table[self.shown] = to_rgba_array(shown)
        return table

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
        if self.colors is None:
            self._dots(present, color=PRESENT)
        else:
            self.bare.set_alpha(0.3)
            self._dots(present, c=self.colors[present], zorder=4)

    def mark_types(self, column: Any, types: Sequence[Any]) -> None:
        """Draw these types as crosses, if the colours are those of their column."""
        if self.types is None or self.colors is None or self.types[0] != column:
            return
        rows = [row for row in self.shown if self.types[1][row] in types]
        self._dots(rows, 4, c=self.colors[rows], marker="X", zorder=2.5)

    def highlight(self, members: _Ids, cells: _Cells) -> None:
        edges = list(dict.fromkeys(e for cell in cells for e in combinations(cell, 2)))
        are_loops = all(len(cell) == 2 for cell in cells)
        if self.is_3d and (triangles := [cell for cell in cells if len(cell) == 3]):
            faces = self.points[np.array(triangles)]
            self.ax.add_collection(Poly3DCollection(faces, color=FOUND, alpha=0.12))
        self._lines(edges, colors=FOUND, linewidths=2 if are_loops else 0.5, zorder=2)
        # An orange rim around each atom would hide the elements' colours.
        if not (self.has_atoms and cells):
            self._dots(members, self._wider, color=FOUND, zorder=3)

    def color(self, values: _Floats, **style: Any) -> Any:
        order = np.argsort(np.abs(values), kind="stable")  # the largest on top
        order = order[values[order] != 0]
        if self.colors is not None:
            self.bare.set(zorder=4, alpha=0.5)
        return self._dots(order, self._wider, c=values[order], **style)

    @property
    def _wider(self) -> float:
        """How much wider a mark is drawn, so that it rings the colour of a type."""
        return 1.3 if self.colors is None else 4


class Series:
    def __init__(self, layout: Layout, ax: Any) -> None:
        assert layout.values is not None
        self.ax, self.channels = one_axes(ax, figsize=(7, 3)), layout.values
        self.ax.plot(self.channels.T, color="0.65", linewidth=1, zorder=0.5)
        self.ax.set(xlabel="step", ylabel=as_typed((*layout.names, "value")[0]))
        self.size = np.clip(2000 / self.channels.shape[1], 3, 25)

    def add_curve(self, name: str, values: _Floats) -> None:
        """Add a second curve, with its own vertical scale."""
        twin = self.ax.twinx()
        twin.plot(values, color="0.35", linewidth=0.8, linestyle=":")
        twin.set_ylabel(f"{as_typed(name)} (dotted)")

    def _dots(self, steps: _Ids, **style: Any) -> Any:
        xs, ys = np.tile(steps, len(self.channels)), self.channels[:, steps].ravel()
        return self.ax.scatter(xs, ys, s=self.size, linewidths=0, **style)

    def shade(self, present: _Ids) -> None:
        self._dots(present, color=PRESENT)

    def highlight(self, members: _Ids, cells: _Cells) -> None:
        self._dots(members, color=FOUND)

    def color(self, values: _Floats, **style: Any) -> Any:
        (steps,) = np.nonzero(values[: self.channels.shape[1]])
        return self._dots(steps, c=np.tile(values[steps], len(self.channels)), **style)
