"""Splitting indices by label."""

import numpy as np
from numpy.typing import NDArray


def group_indices(labels: NDArray[np.integer], n_labels: int) -> list[NDArray[np.intp]]:
    """The increasing indices that carry each of the labels 0 to `n_labels` - 1."""
    stops = np.bincount(labels, minlength=n_labels).cumsum()
    return np.split(np.argsort(labels, kind="stable"), stops[:-1])
