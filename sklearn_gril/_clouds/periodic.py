"""A cloud that repeats."""

from typing import Any

from .._utils.public_names import Publishable
from .._utils.state import checking_state, open_state, seal_state


class PeriodicCloud(metaclass=Publishable):
    """A point cloud that repeats in every direction, as in a periodic simulation box.

    :class:`CloudGRIL` and :class:`AlphaBifiltration` take it. Distances and neighbours
    then wrap around, so the cloud has no edge, and it does not matter where the box
    begins. Nothing is copied, and the arguments are checked only when a transformer
    reads the sample.

    Read more in the :doc:`User Guide </crystals>`.

    Parameters
    ----------
    points : array-like, DataFrame or AnnData
        A row for each point, with two or three Cartesian coordinates and any marks and
        types, as for any other cloud. The points need not lie inside the cell.
    cell : array-like of shape (d, d) or (d,)
        The lattice vectors as rows, or the sides of a rectangular box, in the units of
        the coordinates and in the order of the transformer's `coordinates_`. It may be
        skewed, and as small as one point.

    Examples
    --------
    >>> from sklearn_gril import AlphaBifiltration, PeriodicCloud
    >>> lattice = PeriodicCloud([[0, 0]], [6, 8])
    >>> (torus,) = AlphaBifiltration(scale=None).fit_transform([lattice])
    >>> sorted(torus.values[:, 1].tolist())  # a point, three edges and two triangles
    [0.0, 3.0, 4.0, 5.0, 5.0, 5.0]
    """

    def __init__(self, points: Any, cell: Any) -> None:
        self.points = points
        self.cell = cell

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        shape = getattr(self.points, "shape", "")
        return f"PeriodicCloud(<{type(self.points).__name__}{shape}>, {self.cell})"

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = open_state(PeriodicCloud, state)
        with checking_state(PeriodicCloud):
            vars(self).update(state)
            self.points, self.cell = state["points"], state["cell"]


def no_period_in(method: str) -> TypeError:
    return TypeError(
        f"{method} cannot take a periodic cloud, since its distances do not wrap "
        "around. Use an alpha complex: AlphaBifiltration, CloudGRIL or CrystalGRIL."
    )
