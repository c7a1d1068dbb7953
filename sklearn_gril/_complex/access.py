"""How the other folders read and make bifiltrations, without their checks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.samples import as_samples
from .bifiltration import Bifiltration
from .cells import Cells, Corners, Source, Truncation, Vertices


def cells_of(bifiltration: Bifiltration) -> Cells:
    """Bifiltrations share these arrays, so they must not be written to."""
    return bifiltration._cells


def lowest_values(samples: Sequence[Bifiltration]) -> list[float]:
    return [sample._lowest for sample in samples]


def highest_values(samples: Sequence[Bifiltration]) -> list[float]:
    return [sample._highest for sample in samples]


def source_of(bifiltration: Bifiltration) -> Source | None:
    return bifiltration._unscaled


def vertices_of(bifiltration: Bifiltration) -> NDArray[np.int64] | None:
    return bifiltration._vertices


def corners_of(bifiltration: Bifiltration) -> Corners | None:
    return bifiltration._corners


def truncation_of(bifiltration: Bifiltration) -> Truncation | None:
    return bifiltration._truncation


def truncated(
    bifiltration: Bifiltration, truncation: Truncation | None
) -> Bifiltration:
    return assemble(*bifiltration._fields()[:3], truncation)


def is_simplicial(bifiltration: Bifiltration) -> bool:
    return bifiltration._vertices is not None


def check_homology(
    bifiltration: Bifiltration, dimension: int, index: int | None = None
) -> None:
    """Refuse what a truncated complex would get wrong."""
    truncation = bifiltration._truncation
    if truncation is not None and dimension > truncation.dimension:
        name = "This bifiltration" if index is None else f"Sample {index}"
        raise ValueError(
            f"{name} lacks the cells that homology in dimension {dimension} needs: its "
            f"builder made those for dimensions up to {truncation.dimension}. Raise "
            f"the builder's {truncation.argument} by "
            f"{dimension - truncation.dimension}, or ask for lower dimensions."
        )


def assemble(
    cells: Cells,
    vertices: Vertices,
    positions: NDArray[np.int64] | None = None,
    truncation: Truncation | None = None,
) -> Bifiltration:
    """The cells must be valid. `vertices` is None unless they are simplices."""
    blank = Bifiltration.__new__(Bifiltration)
    return blank._hold(cells, vertices, positions, truncation)


def with_values(
    bifiltration: Bifiltration, values: NDArray[np.float64]
) -> Bifiltration:
    """The same complex at other valid grades, as after a monotone map of each axis."""
    cells, vertices, positions, truncation = bifiltration._fields()
    return assemble(cells.with_values(values), vertices, positions, truncation)


def check_bifiltration(bifiltration: Any) -> None:
    if not isinstance(bifiltration, Bifiltration):
        raise TypeError(
            f"Expected one Bifiltration; got {type(bifiltration).__name__}. Take one "
            "of a builder's results."
        )


def as_bifiltrations(X: Any) -> list[Bifiltration]:
    """The samples of `X`, which must all be bifiltrations."""
    advice = (
        "Put a builder first, such as GraphBifiltration(), AlphaBifiltration(), "
        "ImageBifiltration() or TimeSeriesBifiltration(), or use make_gril_pipeline."
    )
    try:
        samples = as_samples(X, "Bifiltration", 0)
    except (TypeError, ValueError) as error:
        if isinstance(X, Bifiltration):
            raise
        raise type(error)(f"{error} Raw data? {advice}") from None
    for index, sample in enumerate(samples):
        if not isinstance(sample, Bifiltration):
            raise TypeError(
                f"Sample {index} is a {type(sample).__name__}, not a Bifiltration. "
                + advice
            )
    return samples
