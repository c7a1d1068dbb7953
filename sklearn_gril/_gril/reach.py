"""Values that lie beyond the centres, so that the features would ignore them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._complex.access import highest_values
from .._complex.bifiltration import Bifiltration
from .plan import MAX_EXACT

_Floats = NDArray[np.float64]

# Each is a multiple of the farthest centre. A worm whose lower end stays above 0
# reaches at most the first. One scaled sample may be unusual, but not the second.
REACH, FAR = 2, 20
_N_POOLED = 200


def check_scaled(
    what: str, values: _Floats, centers: _Floats, most: float, every: float = np.inf
) -> None:
    """Refuse values, a column an axis, that lie so many times beyond the centres.

    The first factor is for most of an axis's different values, since a background at 0
    may have most of the pixels. The second is for every row.
    """
    top = np.maximum(centers.max(axis=0), 1)
    if values.size == 0 or -MAX_EXACT <= values.min() <= values.max() <= top.min():
        return
    are_far = (
        own.max() > far and np.mean(np.unique(own) > far) > 0.5
        for own, far in zip(values.T, most * top, strict=True)
    )
    is_lost = (values > every * top).any(axis=1).all() or values.min() < -MAX_EXACT
    if is_lost or any(are_far):
        raise ValueError(
            f"{what} has values from {values.min():.4g} to {values.max():.4g}. They "
            "lie beyond the reach of the centres, so the features would ignore them. "
            "Scale the data to about 0 to 1, as BifiltrationScaler() does for "
            "bifiltrations, or pass centers in the data's own units."
        )


def check_training_set(
    samples: Sequence[Bifiltration], centers: _Floats, are_given: bool
) -> None:
    """A user's own centres may be meant for a small part of the values."""
    step = len(samples) // _N_POOLED + 1
    if max(highest_values(pooled := samples[::step]), default=0) > REACH:
        tables = list(map(_vertices, pooled))
        highest = [table.max(initial=0) for table in tables]
        if max(highest) <= REACH:  # only edges or higher cells are far
            return
        index = step * np.argmax(highest)
        what, most = f"Sample {index} (with the others)", np.inf if are_given else REACH
        check_scaled(what, np.concatenate(tables).clip(0), centers, most, REACH)


def check_each(samples: Sequence[Bifiltration]) -> None:
    """Refuse a sample that was plainly never scaled to the unit square."""
    for index in (i for i, high in enumerate(highest_values(samples)) if high > FAR):
        check_scaled(f"Sample {index}", _vertices(samples[index]), np.ones((1, 2)), FAR)


def _vertices(sample: Bifiltration) -> _Floats:
    return sample.values.compress(sample.dimensions == 0, axis=0)
