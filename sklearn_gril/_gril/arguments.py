"""From the vectorizer's arguments to a checked plan for the kernels."""

from collections.abc import Sequence, Set
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._complex.access import check_homology, lowest_values
from .._complex.bifiltration import Bifiltration
from .._utils import limits
from .._utils.validation import (
    check_choice,
    check_integer,
    check_integers,
    check_pair,
    check_points,
    check_real,
)
from .plan import GRID_TOLERANCE, MAX_ELL, MAX_EXACT, MAX_STEPS, Plan
from .request import POOLINGS


def make_plan(
    *,
    grid_resolution: Any,
    n_centers: Any,
    centers: Any,
    ell: Any,
    k_max: Any,
    homology_dimensions: Any,
    worm: Any = "staircase",
    algorithm: Any = "auto",
    pooling: Any = (),
) -> Plan:
    resolution = _check_resolution(grid_resolution)
    ells = check_integers("ell", ell, 1, MAX_ELL)
    check_choice("worm", worm, ("staircase", "squares"))
    check_choice("algorithm", algorithm, ("auto", "zigzag"))
    if resolution is None and (worm, algorithm) != ("staircase", "auto"):
        raise ValueError(
            "Exact values (grid_resolution=None) need worm='staircase' and "
            f"algorithm='auto'; got worm={worm!r} and algorithm={algorithm!r}. The "
            "others need a grid, such as grid_resolution=0.01."
        )
    if worm == "squares" and max(ells) > 2:
        raise ValueError(
            "worm='squares' needs ell <= 2: longer ones are not nested, so they "
            "define no width. Use worm='staircase'."
        )
    dimensions = check_integers("homology_dimensions", homology_dimensions, 0)
    k_max = check_integer("k_max", k_max, 1)
    pooling = _check_pooling(pooling)
    per_center = len(dimensions) * len(ells) * (k_max + len(pooling))
    points = _place_centers(n_centers, centers, resolution, per_center)
    return Plan(points, resolution, dimensions, ells, k_max, worm, algorithm, pooling)


def load_plan(state: dict[str, Any]) -> Plan:
    """The plan in an estimator's pickle, if its fields are valid arguments."""
    stored = Plan(**state["_plan_state"])
    plan = make_plan(
        grid_resolution=stored.resolution,
        n_centers=None,
        centers=stored.centers,
        ell=stored.ells,
        k_max=stored.k_max,
        homology_dimensions=stored.dimensions,
        worm=stored.worm,
        algorithm=stored.algorithm,
        pooling=stored.pooling,
    )
    shape = tuple(state["feature_shape_"])
    if shape[-4:] != plan.shape or np.shape(state["centers_"]) != plan.centers.shape:
        raise ValueError(f"Its plan does not give features of the shape {shape}.")
    return plan


def check_dtype(dtype: Any) -> np.dtype[Any]:
    for valid in np.dtype(np.float64), np.dtype(np.float32):
        try:
            if valid == dtype:
                return valid
        except TypeError:
            break
    raise ValueError(f"dtype must be np.float64 or np.float32; got {dtype!r}.")


def _check_pooling(pooling: Any) -> tuple[str, ...]:
    if pooling is None:
        return ()
    if isinstance(pooling, Set):
        raise TypeError("pooling gives the order of the features, so it is no set.")
    is_one = isinstance(pooling, str) or not np.iterable(pooling)
    names = tuple(
        str(check_choice("pooling", name, POOLINGS))
        for name in ([pooling] if is_one else pooling)
    )
    if len(set(names)) < len(names):
        raise ValueError(f"pooling must not repeat a name; got {pooling!r}.")
    return names


def _check_resolution(value: Any) -> float | None:
    if value is None:
        return None
    resolution = check_real("grid_resolution", value, 0)
    if resolution == 0:
        raise ValueError(
            "grid_resolution must be positive, such as 0.01, or None for exact values."
        )
    return resolution


def _check_is_no_count(resolution: float, centers: NDArray[np.float64]) -> None:
    if resolution > 1 and 0 < np.abs(centers).max() <= 1:
        raise ValueError(
            f"grid_resolution={resolution:g} is the size of a step, not a count of "
            f"steps, and the centres lie within 1 of 0. Did you mean "
            f"{1 / resolution:.3g}? For data in larger units, pass centers in them."
        )


def _largest_coordinate(resolution: float | None) -> float:
    return MAX_EXACT if resolution is None else min(MAX_STEPS * resolution, MAX_EXACT)


SIZES = "k_max, or n_centers, which counts along each axis"


def check_feature_count(n_features: int, what: str = SIZES) -> None:
    if n_features > limits.FEATURES:
        raise ValueError(
            f"That makes {n_features:,} features a sample, and the limit is "
            f"{limits.FEATURES:,}. Lower {what}."
        )


def _place_centers(
    n_centers: Any, centers: Any, resolution: float | None, per_center: int
) -> NDArray[np.float64]:
    if centers is None:
        nx, ny = check_pair("n_centers", n_centers, partial(check_integer, low=1))
        check_feature_count(nx * ny * per_center)
        x, y = np.arange(1, nx + 1) / nx, np.arange(1, ny + 1) / ny
        points = np.column_stack([np.repeat(x, ny), np.tile(y, nx)])
    else:
        points = check_points("centers", centers)
        check_feature_count(len(points) * per_center)
    limit = _largest_coordinate(resolution)
    if np.abs(points).max() > limit:
        raise ValueError(
            f"With grid_resolution={resolution}, centers must be finite and within "
            f"{limit:.3g} of 0. Move them, or use a coarser grid."
        )
    if resolution is None:
        return points
    _check_is_no_count(resolution, points)
    return np.floor(points / resolution + 0.5 + GRID_TOLERANCE) * resolution


def space_evenly(n_centers: Any, plan: Plan) -> NDArray[np.float64]:
    """The plan's centres, moved to be a whole number of steps apart, from 1 down.

    Then n x n centres lie on only 2 n - 1 diagonals, each of which costs one barcode.
    They are not moved if the grid is so coarse that the lowest would rise by more than
    a tenth of the axis.
    """
    assert plan.resolution is not None
    counts = check_pair("n_centers", n_centers, partial(check_integer, low=1))
    last, axes = round(plan.centers.max() / plan.resolution), []
    for n in counts:
        spacing = min(round(last / n), (last - 1) // max(n - 1, 1))
        if spacing < 1 or last - spacing * (n - 1) > last / n + last / 10:
            return plan.centers
        axes.append((last - spacing * np.arange(n)[::-1]) * plan.resolution)
    return np.column_stack([axes[0].repeat(counts[1]), np.tile(axes[1], counts[0])])


def check_dimensions(plan: Plan, samples: Sequence[Bifiltration]) -> None:
    highest = max(plan.dimensions)
    for index, sample in enumerate(samples):
        check_homology(sample, highest, index)


def check_range(plan: Plan, samples: Sequence[Bifiltration]) -> None:
    """Refuse values so low that the widths could not be computed exactly."""
    lowest = of_any_algorithm = -_largest_coordinate(plan.resolution)
    if plan.algorithm == "zigzag" and plan.resolution is not None:
        lowest = max(lowest, plan.centers.max() - limits.ZIGZAG_STEPS * plan.resolution)
    for index, value in enumerate(lowest_values(samples)):
        if value < lowest and samples[index].n_simplices:
            remedies = ["put BifiltrationScaler() first"] if value < -1 else []
            if plan.resolution is not None:
                remedies.append("use a coarser grid")
            if value >= of_any_algorithm:
                remedies.append("take algorithm='auto', which gives the same values")
            raise ValueError(
                f"Sample {index} has the value {value:.3g}; with "
                f"grid_resolution={plan.resolution} and algorithm={plan.algorithm!r} "
                f"the lowest is {lowest:.3g}. You can {', or '.join(remedies)}."
            )
