"""The TUDataset format."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import Bunch

from .._graphs.graph import Graph
from .._utils.flat_arrays import group_indices
from .._utils.validation import check_flag
from ._files import Files, open_files
from ._tables import Table, flat_if_single

_RESTARTED_IDS = (
    ". Do the node ids restart at 1 in each graph? They must count on through the "
    "whole data set, as the lines of the graph indicator do"
)


def load_tu_dataset(
    path: str | os.PathLike[str],
    *,
    return_X_y: bool = False,
    allow_edgeless: bool = False,
) -> Any:
    """Read a set of graphs in the TUDataset format from a folder or a zip.

    The folder or zip may have any name, and the files may lie in a subfolder such as
    ``raw/``. Nothing is written to disk.

    Read more in the :doc:`User Guide </files>`.

    Parameters
    ----------
    path : path-like
        The folder or zip with ``NAME_A.txt`` and its companions.
    return_X_y : bool, default=False
        Whether to return ``(data, target)`` in place of a Bunch.
    allow_edgeless : bool, default=False
        Whether to accept a data set in which every edge lies among the first nodes, so
        that the later graphs have none. That usually means that the node ids restart in
        each graph, which the format does not allow.

    Returns
    -------
    sklearn.utils.Bunch
        A dictionary with these entries:

        - ``data``: a list of :class:`~sklearn_gril.Graph`. Their `node_data` and
          `edge_data` have ``"label"`` and ``"attributes"`` if the files do. In a
          temporal data set, the lines of labels alternate times and labels, and differ
          in length. ``"label"`` is then the last label of each line, and
          ``"label_history"`` holds all its rows (time, label).
        - ``target``: the class of each graph as the file gives it, or if there are no
          classes, the regression targets.
        - ``graph_attributes``: the regression targets, or None.
        - ``name``: the NAME with which the files' names begin.

    References
    ----------
    C. Morris, N. M. Kriege, F. Bause, K. Kersting, P. Mutzel and M. Neumann,
    "TUDataset: A collection of benchmark datasets for learning with graphs", 2020.
    """
    with open_files(Path(path).expanduser()) as files:
        bunch = _read(files, check_flag("allow_edgeless", allow_edgeless))
    return (bunch.data, bunch.target) if return_X_y else bunch


def _read(files: Files, allow_edgeless: bool) -> Bunch:
    indicator, edge_table = files.required("graph_indicator"), files.required("A")
    graph_of = indicator.ids(1, "graph", 2**31 - 1)[:, 0]
    if len(edge_table) and not len(indicator):
        indicator.fail(0, "the file is empty, but needs a row for each node")
    source = f", the rows of {Path(indicator.name).name}"
    edges = edge_table.ids(2, "node", len(graph_of), source)
    hint = _RESTARTED_IDS if _do_ids_restart(edges, graph_of) else ""
    crosses = graph_of[edges[:, 0]] != graph_of[edges[:, 1]]
    if crosses.any():
        row = crosses.argmax()
        (u, v), (g, h) = edges[row] + 1, graph_of[edges[row]] + 1
        edge_table.fail(
            row,
            f"the edge joins node {u} of graph {g} to node {v} of graph {h}{hint}",
        )
    if hint and not allow_edgeless:
        raise ValueError(
            f"{edge_table.name}: every edge lies among the first nodes{hint}. If the "
            "later graphs truly have no edges, pass allow_edgeless=True to "
            "load_tu_dataset."
        )

    target, attributes = _read_targets(files, int(graph_of.max(initial=-1)) + 1)
    node_data = _read_data(files, "node", indicator)
    edge_data = _read_data(files, "edge", edge_table)
    graphs = [
        Graph(
            len(nodes),
            nodes.searchsorted(edges[rows]),
            {key: values[nodes] for key, values in node_data.items()},
            {key: values[rows] for key, values in edge_data.items()},
        )
        for nodes, rows in zip(
            group_indices(graph_of, len(target)),
            group_indices(graph_of[edges[:, 0]], len(target)),
            strict=True,
        )
    ]
    data = {"node": node_data, "edge": edge_data}
    for graph in graphs:  # labels are codes, however many there are
        graph._categorical = [(kind, "label") for kind in data if "label" in data[kind]]
    return Bunch(
        data=graphs, target=target, graph_attributes=attributes, name=files.name
    )


def _do_ids_restart(edges: NDArray[np.int64], graph_of: NDArray[np.int64]) -> bool:
    """Whether no id passes the size of one graph, though several could have edges."""
    if len(edges) == 0 or edges.max() >= len(graph_of) - 1:
        return False
    sizes = np.unique(graph_of, return_counts=True)[1]
    return bool(edges.max() < sizes.max() and np.sum(sizes > 1) > 1)


def _read_targets(
    files: Files, last_graph: int
) -> tuple[NDArray[Any], NDArray[np.float64] | None]:
    """The targets and the graph attributes. Graphs past the last have no nodes."""
    attributes = files.optional("graph_attributes")
    if attributes is None:
        table = files.required("graph_labels")
        table.require_rows(max(len(table), last_graph, 1), "graphs")
        return table.labels(), None
    labels = files.optional("graph_labels")
    n_graphs = max(len(attributes), len(labels or ()), last_graph, 1)
    attributes.require_rows(n_graphs, "graphs")
    values = flat_if_single(attributes.values)
    if labels is None:
        return values, values
    labels.require_rows(n_graphs, "graphs")
    return labels.labels(), values


def _read_data(files: Files, kind: str, owner: Table) -> dict[str, NDArray[Any]]:
    data = {}
    for key, part in ("label", "labels"), ("attributes", "attributes"):
        table = files.optional(f"{kind}_{part}")
        if table is not None:
            table.require_rows(len(owner), f"in {Path(owner.name).name}")
            data[key] = table.labels() if key == "label" else table.values
            if table.histories is not None:
                data["label_history"] = table.histories
    return data
