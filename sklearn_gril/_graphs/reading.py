"""The forms in which a graph may be given."""

from typing import Any

import numpy as np
from scipy import sparse

from .._utils.samples import is_instance
from .._utils.validation import as_floats
from .graph import Graph


def as_graph(sample: Any) -> Graph:
    if isinstance(sample, Graph):
        return sample
    if is_instance(sample, "networkx", "Graph"):
        return Graph.from_networkx(sample)
    if hasattr(sample, "edge_index") and hasattr(sample, "num_nodes"):
        return _from_torch_geometric(sample)
    if sparse.issparse(sample) or np.iterable(sample):
        return _from_adjacency(sample)
    raise TypeError(
        "Expected a Graph, a networkx graph, an adjacency matrix or a PyTorch "
        f"Geometric Data; got {type(sample).__name__}."
    )


def _from_adjacency(matrix: Any) -> Graph:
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
    return Graph(matrix.shape[0], edges, edge_data={"weight": weights})


def _from_torch_geometric(data: Any) -> Graph:
    fields = data.to_dict() if hasattr(data, "to_dict") else vars(data)
    if data.edge_index is None and ("adj_t" in fields or "adj" in fields):
        raise ValueError("This Data has a sparse adjacency; give it an edge_index.")
    index = [[], []] if data.edge_index is None else data.edge_index
    edges = np.transpose(_to_numpy(index))
    n_nodes = data.num_nodes or 0
    node_data, edge_data = {}, {}
    for name, value in fields.items():
        has_rows = isinstance(value, list) or getattr(value, "ndim", 0) > 0
        if name == "edge_index" or not has_rows:
            continue
        is_edges = len(value) == len(edges)
        if is_edges and (name.startswith("edge") or len(edges) != n_nodes):
            edge_data[name] = _to_numpy(value)
        elif len(value) == n_nodes:
            node_data[name] = _to_numpy(value)
    return Graph(n_nodes, edges, node_data, edge_data)


def _to_numpy(value: Any) -> Any:
    if not is_instance(value, "torch", "Tensor"):
        return value
    value = value.detach().cpu().to_dense()
    # NumPy lacks some of PyTorch's short floats.
    is_short = value.is_floating_point() and value.element_size() < 4
    return (value.float() if is_short else value).numpy()
