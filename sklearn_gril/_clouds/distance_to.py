"""The distance to a type of point, as an axis."""

from typing import Any

from .._utils.state import StoredEstimator


class DistanceTo(StoredEstimator):
    """The distance from each point to the nearest point of a given type.

    Use it as the `x` of a builder for clouds, or as an axis in the `pairs` of
    :class:`CloudGRIL`. For instance, it can let immune cells enter in the order of
    their distance to a tumour.

    The distances are scaled by their quantiles among the training samples. If a sample
    has no point of the type, all its points count as farther away than any in training,
    and get the scaled value 1, or 0 on a reversed axis. With ``scale=None`` they get
    the sample's width.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    column : str or int
        The name or position of the column that holds the types. It is never used as a
        coordinate.
    value : object, or list of them
        The type to measure the distance to. With a list, the distance is to the nearest
        point of any of those types.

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
