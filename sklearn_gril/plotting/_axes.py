"""What the plots share."""

from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import pyplot as plt
from numpy.typing import NDArray

from .._axes.legend import Legend

BARE, PRESENT, FOUND = "0.78", "#5b8fc7", "#e8590c"


def as_typed(text: Any) -> str:
    """A user's text, in which matplotlib must not look for math."""
    return str(text).replace("$", r"\$")


def one_axes(ax: Any, **options: Any) -> Any:
    return plt.subplots(layout="constrained", **options)[1] if ax is None else ax


def label_axis(line: Any, axis: Legend, n_ticks: int = 5) -> None:
    """Name a matplotlib axis of scaled values, and mark it in the data's own units."""
    text = as_typed(axis.label) + ", falling" * axis.falls
    line.set_label_text(fill(text, 22 if n_ticks < 5 else 40, break_long_words=False))
    if axis.unscale is np.asarray:
        return
    low, high = sorted(line.get_view_interval())
    levels = np.linspace(low, high, 1001)
    values = axis.unscale(levels)
    # Where the scale is flat, a value stands at the inner end of its stretch.
    first = max(int(np.argmax(values != values[0])) - 1, 0)
    last = len(values) - max(int(np.argmax(values[::-1] != values[-1])) - 1, 0)
    levels, values = levels[first:last], values[first:last]
    if values[0] == values[-1]:
        levels, values = levels[[len(levels) // 2]], values[:1]
    n_wanted = 2 * n_ticks if axis.categories else n_ticks
    wanted = values[((np.arange(n_wanted) + 0.5) / n_wanted * len(values)).astype(int)]
    ticks, texts = (
        _categories(wanted, axis)
        if axis.categories
        else _round(wanted, values[[0, -1]])
    )
    order = slice(None, None, -1 if values[0] > values[-1] else 1)
    line.set_ticks(np.interp(ticks, values[order], levels[order]), texts)
    line.axes.set(**{f"{line.axis_name}lim": (low, high)})


def _round(
    values: NDArray[np.float64], ends: NDArray[np.float64]
) -> tuple[list[float], list[str]]:
    """Round ticks to the fewest digits that keep them in place and in range."""
    values = np.unique(values)
    gaps = np.diff(values, prepend=-np.inf, append=np.inf)
    ticks = []
    for value, gap in zip(values, np.minimum(gaps[:-1], gaps[1:]), strict=True):
        room = min(gap / 4, *np.abs(ends - value)) or abs(value) * 1e-9
        rounded = (float(f"{value:.{digits}e}") for digits in range(17))
        near = (v for v in (0.0, *rounded) if abs(v - value) <= room)
        ticks.append(next(near, value))
    texts = [f"{tick:.12g}".replace("-", "\N{MINUS SIGN}") for tick in ticks]
    return ticks, texts


def _categories(
    values: NDArray[np.float64], axis: Legend
) -> tuple[list[float], list[str]]:
    ranks = np.unique(np.rint(values)).astype(int).tolist()
    names = [*map(as_typed, axis.categories), "others"]
    return ranks, [names[np.clip(rank, 0, len(names) - 1)] for rank in ranks]


def grid_of_axes(
    ax: Any, n_rows: int, n_columns: int, n_bars: int
) -> NDArray[np.object_]:
    if ax is None:
        size = 2.2 * n_columns + 0.9 * n_bars + 0.6, 2.2 * n_rows + 0.9
        options: Any = {"sharex": True, "sharey": True, "layout": "constrained"}
        _, ax = plt.subplots(n_rows, n_columns, figsize=size, squeeze=False, **options)
    axes = np.asarray(ax, dtype=object)
    if axes.size != n_rows * n_columns:
        raise ValueError(
            f"This plot needs {n_rows} x {n_columns} axes; got {axes.size}."
        )
    return axes.reshape(n_rows, n_columns)
