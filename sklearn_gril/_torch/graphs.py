"""From a PyTorch Geometric batch to a bifiltration for each of its graphs."""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._complex.bifiltration import Bifiltration
from .._complex.runs import assemble_graphs
from .._utils.flat_arrays import group_indices
from .values import as_indices, check_batch, check_values, maximum_by_row, to_numpy


def split_batch(
    node_values: Tensor,
    edge_index: Any,
    batch: Any,
    edge_values: Tensor | None,
    num_graphs: int | None,
) -> tuple[list[Bifiltration], Tensor]:
    """The graphs, and their values end to end, still differentiable."""
    check_values("node_values", node_values)
    n_nodes = len(node_values)
    graph_of, n_graphs = check_batch(batch, n_nodes, num_graphs)
    low, high = _check_edge_index(edge_index, graph_of)

    given = np.flatnonzero(low != high)
    keys, edge_of = np.unique((low * n_nodes + high)[given], return_inverse=True)
    edges = np.column_stack(np.divmod(keys, max(n_nodes, 1)))
    on_edges = node_values[torch.from_numpy(edges)].amax(dim=1)
    if edge_values is not None:
        check_values("edge_values", edge_values, len(low))
        own = edge_values.to(node_values)[torch.from_numpy(given)]
        on_edges = torch.maximum(on_edges, maximum_by_row(own, edge_of, len(edges)))

    values = torch.cat([node_values, on_edges])
    cells = group_indices(np.concatenate([graph_of, graph_of[edges[:, 0]]]), n_graphs)
    graphs = []
    for own_cells in cells:
        n = int(own_cells.searchsorted(n_nodes))
        local = own_cells[:n].searchsorted(edges[own_cells[n:] - n_nodes])
        graphs.append((n, local))
    values = values[torch.from_numpy(np.concatenate([np.empty(0, np.intp), *cells]))]
    return assemble_graphs(graphs, to_numpy(values)), values


def _check_edge_index(
    edge_index: Any, graph_of: NDArray[np.int64]
) -> NDArray[np.int64]:
    """The smaller and the larger end of each edge."""
    ends = as_indices("edge_index", edge_index)
    if ends.ndim != 2 or len(ends) != 2:
        raise ValueError(f"edge_index must have the shape (2, m); got {ends.shape}.")
    low, high = np.minimum(*ends), np.maximum(*ends)
    is_outside = (low < 0) | (high >= len(graph_of))
    if is_outside.any():
        edge = is_outside.argmax()
        raise ValueError(
            f"Edge {edge}, {ends[:, edge].tolist()}, must join two of the "
            f"{len(graph_of)} nodes."
        )
    crosses = graph_of[low] != graph_of[high]
    if crosses.any():
        edge = crosses.argmax()
        raise ValueError(
            f"Edge {edge}, {ends[:, edge].tolist()}, joins two graphs of the batch."
        )
    return np.array([low, high])
