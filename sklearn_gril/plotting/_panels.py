"""A grid of maps over the centres."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import NDArray

from .._axes.legend import Legend
from ._axes import grid_of_axes, label_axis

_Floats = NDArray[np.float64]


class Group(NamedTuple):
    """Columns of maps. Each row has its own colours, or H0 would dwarf the others."""

    maps: _Floats  # by (row, column, centre)
    titles: list[str]
    label: str | None
    is_signed: bool = False
    cmap: Any = None
    is_marked: NDArray[np.bool_] | None = None  # by (row, centre)
    least: _Floats | None = None  # by row: how far the colours reach at least


def draw_panels(
    groups: list[Group], centers: _Floats, rows: list[str], axes: list[Legend], ax: Any
) -> NDArray[np.object_]:
    stops = np.cumsum([len(group.titles) for group in groups])
    panels = grid_of_axes(ax, len(rows), stops[-1], len(groups))
    for i, row in enumerate(rows):
        for group, own in zip(groups, np.split(panels[i], stops[:-1]), strict=True):
            least = 0 if group.least is None else group.least[i]
            largest = np.nanmax(np.abs(group.maps[i]), initial=least) or 1
            norm = Normalize(-largest if group.is_signed else 0, largest)
            cmap = group.cmap or ("RdBu_r" if group.is_signed else "viridis")
            for panel, title, values in zip(
                own, group.titles, group.maps[i], strict=True
            ):
                artist = _draw_map(panel, centers, values, cmap=cmap, norm=norm)
                if group.is_marked is not None:
                    dots = centers[group.is_marked[i]]
                    size = np.clip(900 / len(centers), 1.5, 14)
                    panel.scatter(
                        *dots.T, s=size, c="white", edgecolors="black", lw=0.5
                    )
                panel.set_title(f"{row}, {title}", fontsize="medium")
                panel.set_box_aspect(1)
            own[0].figure.colorbar(artist, ax=list(own), label=group.label, shrink=0.85)
    for (i, j), panel in np.ndenumerate(panels):
        label_axis(panel.xaxis, axes[0], 3)
        label_axis(panel.yaxis, axes[1], 4)
        if i < len(rows) - 1:
            panel.set_xlabel("")
        if j > 0:
            panel.set_ylabel("")
    return panels


def _draw_map(ax: Any, centers: _Floats, values: _Floats, **style: Any) -> Any:
    """Cells if the centres form a lattice, and dots otherwise."""
    (xs, i), (ys, j) = (np.unique(axis, return_inverse=True) for axis in centers.T)
    cell = j * len(xs) + i
    if min(len(xs), len(ys)) == 1 or len(np.unique(cell)) < len(xs) * len(ys):
        return ax.scatter(*centers.T, c=values, **style)
    means = np.bincount(cell, values) / np.bincount(cell)  # centres may coincide
    return ax.pcolormesh(xs, ys, means.reshape(len(ys), -1), rasterized=True, **style)
