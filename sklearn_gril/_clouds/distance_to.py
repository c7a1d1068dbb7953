"""The distance to a type of point, as an axis."""

from typing import Any

from .._utils.state import StoredEstimator


class DistanceTo(StoredEstimator):
    """The distance from each point to the nearest of one type, as a cloud builder's x.

    It is a mark, so it is scaled by its quantiles. Where a sample has no row of that
    type, its points are beyond them all, at 1; unscaled, at a length that spans it.

    Parameters
    ----------
    column : str or int
        The column of types, by its name or position. It is never a coordinate.
    value : object, or list of them
        The type, or several that count alike.

    Examples
    --------
    >>> from sklearn_gril import DistanceTo, RipsBifiltration
    >>> cells = [[0, 0, "tumour"], [3, 4, "T cell"], [0, 9, "T cell"]]
    >>> builder = RipsBifiltration(
    ...     DistanceTo(2, "tumour"), subset=(2, "T cell"), scale=None
    ... )
    >>> builder.fit_transform([cells])[0].values[:2, 0]
    array([5., 9.])
    """

    def __init__(self, column: str | int, value: Any) -> None:
        self.column = column
        self.value = value
