"""What the plots share."""

from typing import Any

import numpy as np
from matplotlib import pyplot as plt
from numpy.typing import NDArray


def as_typed(text: Any) -> str:
    """A user's text, in which matplotlib must not look for math."""
    return str(text).replace("$", r"\$")


def one_axes(ax: Any) -> Any:
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def grid_of_axes(ax: Any, n_rows: int, n_columns: int) -> NDArray[np.object_]:
    if ax is None:
        size = 1.9 * n_columns + 1.4, 1.9 * n_rows + 0.5
        options: Any = {"sharex": True, "sharey": True, "layout": "constrained"}
        _, ax = plt.subplots(n_rows, n_columns, figsize=size, squeeze=False, **options)
    axes = np.asarray(ax, dtype=object)
    if axes.size != n_rows * n_columns:
        raise ValueError(
            f"This plot needs {n_rows} x {n_columns} axes; got {axes.size}."
        )
    return axes.reshape(n_rows, n_columns)
