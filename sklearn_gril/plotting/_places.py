"""Where on the page each position of a sample is."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from .._clouds.annotated import is_annotated
from .._clouds.atoms import has_atoms
from .._clouds.neighborhoods import Neighborhood
from .._clouds.periodic import PeriodicCloud
from .._clouds.reading import Columns, lay_out_cloud, read_cloud
from .._clouds.table import Table, TableRules
from .._complex.bifiltration import Bifiltration
from .._graphs.kind import lay_out_graph
from .._graphs.molecule import as_molecule, is_molecule
from .._images.reading import lay_out_image
from .._images.scan import ArrayAxes, is_scan, open_scan
from .._input.layout import Layout
from .._input.schema import Schema
from .._utils.data_frames import Frame, is_frame
from .._utils.validation import as_floats, is_instance
from ..inspection._cells import lay_out_complex

_Floats = NDArray[np.float64]

_PIVOTS = 50
_FEW_POINTS = 400  # for which all distances are matched
_ROUNDS = 150


def guess_layout(sample: Any, shape: tuple[int, ...]) -> Layout:
    """With no model to ask: from the sample's type, and the shape of its saliency."""
    if isinstance(sample, Bifiltration):
        return lay_out_complex(sample)
    if isinstance(sample, str) or is_molecule(sample):
        return lay_out_graph(as_molecule(sample))
    if is_scan(sample, ArrayAxes()):
        stored, _ = open_scan(sample, ArrayAxes())
        return _of_image(sample, tuple(stored.array.shape), shape)
    is_cloud = isinstance(sample, Neighborhood | PeriodicCloud)
    if is_cloud or is_annotated(sample) or has_atoms(sample):
        return _of_cloud(sample)
    is_array = (
        is_frame(sample)
        or isinstance(sample, list | tuple)
        or hasattr(sample, "__array__")
    )
    if (
        sparse.issparse(sample)
        or is_instance(sample, "networkx", "Graph")
        or not is_array
    ):
        return lay_out_graph(sample)
    if is_frame(sample):
        return _of_table(Frame.read(sample))
    try:
        array = as_floats("Without a model, the sample", sample)
    except (TypeError, ValueError) as error:
        error.args = (f"{error} For a row with covariates, pass the model too.",)
        raise
    if array.ndim == 1:
        return Layout("series", array.shape, array[None])
    if array.ndim == 2 and shape == array.shape[:1]:
        if array.shape[1] == len(array) > 3 and np.allclose(array, array.T):
            is_sparse = np.count_nonzero(array) < array.size - len(array)
            return (
                lay_out_graph(array) if is_sparse else Layout("distances", shape, array)
            )
        return Layout("cloud", shape, array)
    if array.ndim == 2 and shape == array.shape[1:]:
        return Layout("series", shape, array)
    return _of_image(array, array.shape, shape)


def _of_image(sample: Any, own: tuple[int, ...], shape: tuple[int, ...]) -> Layout:
    """An axis that the saliency lacks holds the channels."""
    for axis in range(len(own))[::-1]:
        if len(shape) > 1 and own[:axis] + own[axis + 1 :] == shape:
            return lay_out_image(sample, ArrayAxes(axis))
    return lay_out_image(sample, ArrayAxes())


def _of_cloud(sample: Any) -> Layout:
    if isinstance(sample, Neighborhood):
        whole = sample.whole_cloud(Columns(None, [], []), Schema(), TableRules())
        return lay_out_cloud(whole, [])._replace(window=sample.rows)
    return lay_out_cloud(read_cloud(Table(sample), Columns(None, [], [])), [])


def _of_table(table: Frame) -> Layout:
    """The columns x, y and z if it has them, and else the first two of numbers."""
    columns = [j for j in range(len(table.names)) if table.is_numeric(j)]
    named = [j for j in columns if str(table.names[j]).lower() in ("x", "y", "z")]
    columns = named if len(named) > 1 else columns[:2]
    if not columns:
        raise ValueError("The table has no column of numbers to draw.")
    points = table.numbers("The column", columns).T
    return Layout(
        "cloud", (len(points),), points, names=[table.names[j] for j in columns]
    )


def place(layout: Layout, sample: Any, positions: Any) -> Layout:
    """The same, with two or three coordinates for each point or node as its values."""
    if layout.kind in ("image", "series"):
        return layout
    (n_points,), points, names = layout.shape, layout.values, layout.names
    if positions is not None:
        points, names = _check_positions(positions, sample, n_points), ()
        layout = layout._replace(cell=None, molecule=None)
    elif layout.molecule is not None:  # which RDKit places
        return layout
    elif layout.kind == "distances":
        assert points is not None
        points = _embed(points[:, _pivots(n_points)], _pivots(n_points))
    elif points is None:
        points = _embed_graph(n_points, layout.edges)
    elif points.shape[1] > 3:
        points, names = _principal(points), ("principal axis 1", "principal axis 2")
    elif points.shape[1] == 1:
        points = np.column_stack([points, np.zeros(n_points)])
    return layout._replace(values=points, names=names)


def _check_positions(positions: Any, sample: Any, n_points: int) -> _Floats:
    if isinstance(positions, dict):  # as networkx's layouts are
        nodes = sample if is_instance(sample, "networkx", "Graph") else range(n_points)
        if missing := [node for node in nodes if node not in positions]:
            raise ValueError(f"positions lacks the node {missing[0]!r}.")
        positions = [positions[node] for node in nodes]
    points = as_floats("positions", positions)
    if points.shape not in ((n_points, 2), (n_points, 3)):
        raise ValueError(
            f"positions must have 2 or 3 coordinates for each of the {n_points} points "
            f"or nodes; got the shape {points.shape}."
        )
    return points


def _pivots(n_points: int) -> NDArray[np.intp]:
    if n_points <= _FEW_POINTS:
        return np.arange(n_points)
    return np.random.RandomState(0).permutation(n_points)[:_PIVOTS]


def _principal(points: _Floats) -> _Floats:
    centered = np.nan_to_num(points - np.nanmean(points, axis=0))
    left, lengths, _ = np.linalg.svd(centered, full_matrices=False)
    return np.pad((left * lengths)[:, :2], ((0, 0), (0, max(2 - len(lengths), 0))))


def _embed_graph(n_nodes: int, edges: Any) -> _Floats:
    if n_nodes == 0:
        return np.empty((0, 2))
    entries = np.ones(len(edges)), tuple(edges.T.astype(np.intc))
    graph, pivots = (
        sparse.csr_matrix(entries, shape=(n_nodes, n_nodes)),
        _pivots(n_nodes),
    )
    return _embed(shortest_path(graph, directed=False, indices=pivots).T, pivots)


def _embed(to_pivots: _Floats, pivots: NDArray[np.intp]) -> _Floats:
    """Pivot MDS, and for few points stress majorization."""
    if len(to_pivots) < 2:
        return np.zeros((len(to_pivots), 2))
    farthest = to_pivots.max(where=np.isfinite(to_pivots), initial=0) or 1
    distances = np.minimum(to_pivots / farthest, 1.2)
    squares = distances**2
    points = _principal(squares - squares.mean(axis=1, keepdims=True))
    if len(pivots) < len(points):
        return points
    # The noise parts nodes that are alike. Near pairs weigh most, as drawings need.
    points = points / (np.ptp(points) or 1)
    points += np.random.RandomState(0).normal(0, 0.01, points.shape)
    weights = np.maximum(distances, 0.01) ** -2.0
    solve = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(_ROUNDS):
        pulls = weights * distances / np.maximum(cdist(points, points), 1e-9)
        points = solve @ (pulls.sum(axis=1, keepdims=True) * points - pulls @ points)
    return points
