"""Generated data sets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_random_state

from .._graphs.graph import Graph
from .._utils.validation import check_integer, check_pair

_ORBIT_RATES = np.array([2.5, 3.5, 4.0, 4.1, 4.3])


def make_hourglass(
    n_samples: int = 400,
    size_range: tuple[int, int] = (21, 30),
    random_state: Any = None,
) -> tuple[list[Graph], NDArray[np.int64]]:
    """Generate the two classes of HourGlass graphs from the GRIL paper.

    The two classes have the same kind of structure, and differ only in the node
    attribute ``"order"``. Each graph starts as two cycles, each of which is cut into an
    upper and a lower half. Each upper half is joined to the other cycle's lower half by
    random edges, of which twice as many as the graph has nodes are drawn with
    replacement. In class 0, ``"order"`` numbers one cycle and then the other. In class
    1, it numbers both upper halves first.

    Use ``GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")`` on these
    graphs, since a learned scale does not carry over to graphs of other sizes.

    Parameters
    ----------
    n_samples : int, default=400
        The number of graphs, split evenly between the classes.
    size_range : (int, int), default=(21, 30)
        The least and the greatest number of nodes in each cycle.
    random_state : int or RandomState, default=None
        The seed.

    Returns
    -------
    graphs : list of Graph
        The graphs, in random order.
    y : ndarray of shape (n_samples,)
        Their classes.
    """
    n_samples = check_integer("n_samples", n_samples, 1)
    low, high = check_pair(
        "size_range", size_range, lambda n, v: check_integer(n, v, 3)
    )
    if low > high:
        raise ValueError(f"size_range must be (least, greatest); got {size_range!r}.")
    rng = check_random_state(random_state)
    y = rng.permutation(np.arange(n_samples, dtype=np.int64) % 2)
    return [_hourglass(rng.randint(low, high + 1, 2), label, rng) for label in y], y


def _hourglass(sizes: NDArray[np.integer], label: int, rng: Any) -> Graph:
    n_nodes = int(sizes.sum())
    cycles = np.split(np.arange(n_nodes), sizes[:1])
    (top_1, bottom_1), (top_2, bottom_2) = (np.array_split(c, 2) for c in cycles)
    edges = [np.column_stack([cycle, np.roll(cycle, -1)]) for cycle in cycles]
    for halves in (top_1, bottom_2), (bottom_1, top_2):
        edges.append(np.column_stack([rng.choice(h, 2 * n_nodes) for h in halves]))
    visits = [top_1, top_2, bottom_1, bottom_2] if label else cycles
    order = np.argsort(np.concatenate(visits))
    return Graph(n_nodes, np.concatenate(edges), {"order": order})


def make_orbits(
    n_samples: int = 500, n_points: int = 1000, random_state: Any = None
) -> tuple[list[NDArray[np.float64]], NDArray[np.int64]]:
    """Generate point clouds in the five classes of the ORBIT5K benchmark.

    Each cloud is the orbit of a dynamical system in the unit square, and the classes
    differ in the holes that their orbits leave. The first point is drawn uniformly at
    random. Each further point follows from ``x = (x + r y (1 - y)) % 1`` and then
    ``y = (y + r x (1 - x)) % 1``. The classes 0 to 4 have r = 2.5, 3.5, 4.0, 4.1 and
    4.3.

    Parameters
    ----------
    n_samples : int, default=500
        The number of clouds, split evenly between the classes.
    n_points : int, default=1000
        The number of points in each cloud.
    random_state : int or RandomState, default=None
        The seed.

    Returns
    -------
    clouds : list of ndarray of shape (n_points, 2)
        The orbits, in random order.
    y : ndarray of shape (n_samples,)
        Their classes.
    """
    n_samples = check_integer("n_samples", n_samples, 1)
    n_points = check_integer("n_points", n_points, 1)
    rng = check_random_state(random_state)
    labels = rng.permutation(np.arange(n_samples, dtype=np.int64) % len(_ORBIT_RATES))
    rate = _ORBIT_RATES[labels]
    clouds = np.empty((n_samples, n_points, 2))
    x, y = rng.random_sample((2, n_samples))
    for step in range(n_points):
        clouds[:, step, 0], clouds[:, step, 1] = x, y
        x = (x + rate * y * (1 - y)) % 1
        y = (y + rate * x * (1 - x)) % 1
    return list(clouds), labels
