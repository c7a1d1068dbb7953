"""The forms in which a graph may be given."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._utils.lookalikes import refuse_foreign
from .._utils.symmetry import are_uneven, rounding_of
from .._utils.validation import as_array, as_floats, is_instance
from .graph import Graph
from .molecule import graph_of, is_molecule, standardize


def as_graph(sample: Any, tidies_molecules: bool = True, fills: bool = True) -> Graph:
    """`fills` says whether the triangles of a mesh are kept."""
    if isinstance(sample, Graph):
        return sample
    if is_instance(sample, "networkx", "Graph"):
        return Graph.from_networkx(sample)
    if is_molecule(sample):
        return graph_of(Graph, *(standardize(sample) if tidies_molecules else [sample]))
    _refuse_lookalikes(sample)
    if hasattr(sample, "edge_index") and hasattr(sample, "num_nodes"):
        graph = _from_torch_geometric(sample)
        if fills:
            graph._triangles = _triangles_of(graph, getattr(sample, "face", None))
        return graph
    if sparse.issparse(sample) or np.iterable(sample):
        return _from_adjacency(sample)
    raise TypeError(
        "Expected a Graph, a networkx graph, an adjacency matrix, a PyTorch "
        f"Geometric Data or an RDKit Mol; got {type(sample).__name__}."
        + " RDKit gives None for what it cannot parse."
        * (sample is None)
    )


def _refuse_lookalikes(sample: Any) -> None:
    refuse_foreign(sample)
    if is_instance(sample, "torch_geometric.data.hypergraph_data", "HyperGraphData"):
        raise TypeError(
            "This is a HyperGraphData, whose edge_index pairs nodes with hyperedges "
            "and not with nodes. Turn it into a graph first: give each hyperedge a "
            "node of its own, or join all the nodes of each one."
        )
    if isinstance(sample, str):
        raise TypeError(
            f"Expected a graph; got the text {sample[:40]!r}. For a SMILES string, "
            "pass RDKit's Chem.MolFromSmiles(text)."
        )
    if is_instance(sample, "torch_geometric.data", "Batch") and sample.num_graphs != 1:
        raise TypeError(
            f"This is a Batch of {sample.num_graphs} graphs, and each needs its own "
            "row. For a DataLoader pass loader.dataset, whose order is that of its "
            "labels; for a list of batches, join their to_data_list()."
        )
    if is_instance(sample, "torch_geometric.data", "HeteroData"):
        raise TypeError(
            "This is a HeteroData, with several types of node or edge. Convert it with "
            "data.to_homogeneous(), which keeps them as the attributes 'node_type' and "
            "'edge_type'. Name those in GraphGRIL's categorical."
        )


def _from_adjacency(matrix: Any) -> Graph:
    given = matrix
    if not sparse.issparse(matrix):
        matrix = as_floats("An adjacency matrix", matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"An adjacency matrix must be square; got the shape {matrix.shape}. Wrap "
            "a single graph in a list, and give a list of edges as Graph(n, edges)."
        )
    if sparse.issparse(matrix):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        rows, columns = entries.row, entries.col
        weights = as_floats("An adjacency matrix", entries.data)
    else:
        rows, columns = matrix.nonzero()
        weights = matrix[rows, columns]
    is_valid = np.isfinite(weights) | (rows == columns)
    if not is_valid.all():
        entry = is_valid.argmin()
        raise ValueError(
            f"The adjacency matrix has {weights[entry]} at ({rows[entry]}, "
            f"{columns[entry]}). Write 0 where there is no edge."
        )
    edges = np.column_stack([rows, columns])
    graph = Graph(matrix.shape[0], edges, edge_data={"weight": weights})
    if graph._disputed and _is_symmetric_but_for_rounding(graph, given):
        graph._disputed, graph._repeats = {}, {}
    return graph


def _is_symmetric_but_for_rounding(graph: Graph, matrix: Any) -> bool:
    dtype = matrix.dtype if sparse.issparse(matrix) else as_array(matrix).dtype
    edges, mirrored = graph._repeats["weight"]
    weights = graph.edge_data["weight"][edges]
    are_counts = not (weights % 1).any()
    rounding = rounding_of(weights, dtype)
    return not (are_counts or are_uneven(weights, mirrored, rounding).any())


def _from_torch_geometric(data: Any) -> Graph:
    fields = data.to_dict() if hasattr(data, "to_dict") else vars(data)
    if data.edge_index is None and ("adj_t" in fields or "adj" in fields):
        raise ValueError("This Data has a sparse adjacency; give it an edge_index.")
    edges, n_nodes = _edges_of(data.edge_index, fields.get("face")), data.num_nodes or 0
    node_data, edge_data = {}, {}
    for name, value in fields.items():
        has_rows = isinstance(value, list) or getattr(value, "ndim", 0) > 0
        if (
            name == ("face" if data.edge_index is None else "edge_index")
            or not has_rows
        ):
            continue
        # Where the two lengths tie, only the name can tell; if it does not, offer both.
        is_on_edges = data.edge_index is not None and len(value) == len(edges)
        if is_on_edges:
            edge_data[name] = value
        if len(value) == n_nodes and not (is_on_edges and name.startswith("edge")):
            node_data[name] = value
    return Graph(n_nodes, edges, node_data, edge_data)


def _edges_of(edge_index: Any, face: Any) -> NDArray[Any]:
    """Those listed, or else those of a triangle mesh."""
    if edge_index is not None:
        return as_array(edge_index).T
    if face is None:
        return np.empty((0, 2), dtype=np.int64)
    corners = as_array(face)
    if corners.ndim != 2 or len(corners) != 3:
        raise ValueError(
            f"This mesh has faces of the shape {corners.shape}, where triangles have "
            "(3, n_faces). Give it an edge_index."
        )
    return np.column_stack([corners.ravel(), np.roll(corners, 1, axis=0).ravel()])


def _triangles_of(graph: Graph, face: Any) -> NDArray[np.int64] | None:
    """The sides of each triangle, once. One that an edge_index leaves open is none."""
    if face is None or np.shape(face)[:1] != (3,) or graph.n_edges == 0:
        return None
    corners = np.unique(np.sort(as_array(face).T), axis=0)
    weights = np.array([graph.n_nodes, 1])
    keys, sides = graph.edges @ weights, corners[:, [[1, 2], [0, 2], [0, 1]]] @ weights
    order = keys.argsort()
    found = order[keys.searchsorted(sides, sorter=order).clip(max=len(keys) - 1)]
    return found[(keys[found] == sides).all(axis=1)].astype(np.int64)
