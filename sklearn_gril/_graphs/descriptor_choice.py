"""Which descriptors, and which pairs of them, `GraphGRIL` takes."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from .._base.legend import name_function
from .descriptors.attribute_kinds import choose_categories
from .descriptors.attributes import EdgeAttribute, NodeAttribute, read_attribute
from .descriptors.axes import SHORT_NAMES, GraphFunction, resolve
from .descriptors.centrality import Closeness, Degree
from .descriptors.curvature import FormanRicci
from .descriptors.heat import HeatKernelSignature
from .graph import Graph


def choose_descriptors(descriptors: Any) -> list[GraphFunction]:
    if isinstance(descriptors, str) and descriptors == "auto":
        heat = [HeatKernelSignature(10.0), HeatKernelSignature(1.0)]
        return [*heat, FormanRicci(), Degree(), Closeness()]
    if isinstance(descriptors, str) or not np.iterable(descriptors):
        raise ValueError(
            f"descriptors must be 'auto' or a list of descriptors; got {descriptors!r}."
        )
    return [resolve("Each of descriptors", descriptor) for descriptor in descriptors]


def describe_attribute(
    graphs: Sequence[Graph], kind: str, name: Any, is_categorical: bool
) -> list[GraphFunction]:
    """A descriptor for each column of the attribute."""
    tables: list[Any] = []
    for index, graph in enumerate(graphs):
        try:
            table = read_attribute(graph, kind, name)
        except ValueError as error:
            raise ValueError(f"Sample {index}: {error}") from None
        if table is None:
            continue
        if tables and table.shape[1] != tables[0].shape[1]:
            raise ValueError(
                f"Sample {index}: the {kind} attribute {name!r} has {table.shape[1]} "
                f"columns, where earlier samples have {tables[0].shape[1]}."
            )
        tables.append(table)
    attribute = NodeAttribute if kind == "node" else EdgeAttribute
    are_declared = is_categorical or any(
        (kind, name) in graph._categorical for graph in graphs
    )
    descriptors: list[GraphFunction] = []
    for column in range(tables[0].shape[1] if tables else 1):
        columns = [table[:, column] for table in tables]
        what = f"The {kind} attribute {name!r}"
        categories = choose_categories(columns, are_declared, what)
        descriptors.append(attribute(name, column, categories=categories))
    return descriptors


def choose_pairs(groups: list[list[GraphFunction]]) -> list[tuple[int, int, bool]]:
    """Each (x, y, reverse), in both directions.

    The columns of one attribute are not paired with each other, so that the
    number of features is linear in their number.
    """
    group_of = [g for g, group in enumerate(groups) for _ in group]
    pairs = [
        (x, y, reverse)
        for x, y in combinations(range(len(group_of)), 2)
        if group_of[x] != group_of[y]
        for reverse in (False, True)
    ]
    if not pairs:
        raise ValueError("GraphGRIL needs at least two descriptors or attributes.")
    return pairs


def name_descriptors(descriptors: list[GraphFunction]) -> list[str]:
    names = [name_descriptor(descriptor) for descriptor in descriptors]
    return [f"{n}#{i}" if names.count(n) > 1 else n for i, n in enumerate(names)]


def name_descriptor(descriptor: GraphFunction) -> str:
    if isinstance(descriptor, NodeAttribute | EdgeAttribute):
        kind = "node" if isinstance(descriptor, NodeAttribute) else "edge"
        return f"{kind}.{descriptor.name}.{descriptor.column}"
    if isinstance(descriptor, HeatKernelSignature):
        return f"hks{descriptor.t:g}"
    for name, cls in SHORT_NAMES.items():
        if type(descriptor) is cls:
            return name
    return name_function(descriptor)
