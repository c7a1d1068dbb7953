"""The axes of graphs by their names, and the pairs that `GraphGRIL` recommends."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from .._axes.pairs import Catalog, Named, fingerprint, name_function, number_repeats
from .descriptors.attribute_kinds import choose_categories
from .descriptors.attributes import EdgeAttribute, NodeAttribute, read_attribute
from .descriptors.axes import SHORT_NAMES, GraphFunction, resolve
from .descriptors.heat import HeatKernelSignature
from .graph import Graph

AUTO_DESCRIPTORS = "hks10", "hks1", "forman", "degree", "closeness"

_HEAT = re.compile(r"hks(\d+(\.\d+)?(e[-+]\d+)?)", re.ASCII)
_ATTRIBUTE = re.compile(r"(node|edge)\.(.+)\.(\d+)", re.ASCII | re.DOTALL)


class Wanted(NamedTuple):
    """The arguments of `GraphGRIL` that say what "auto" stands for."""

    descriptors: Any
    node_attributes: Any
    edge_attributes: Any
    categorical: Any  # the attributes that are categories whatever they hold

    def names(self, argument: str) -> list[Any]:
        if not np.iterable(names := getattr(self, argument)):
            raise TypeError(f"{argument} must list names; got {names!r}.")
        return [names] if isinstance(names, str) else list(names)


class GraphCatalog(Catalog):
    def __init__(self, graphs: Sequence[Graph]) -> None:
        self._graphs, self._categorical = graphs, list[Any]()
        self._attributes: dict[tuple[str, Any], list[GraphFunction]] = {}
        self.listed: dict[str, GraphFunction] = {}

    def recommend(self, wanted: Wanted, is_all: bool) -> None:
        """All pairs in both directions. `is_all` says that no others will be added.

        The columns of one attribute are not paired with each other, so that the
        number of features is linear in their number.
        """
        attributes = [
            (kind, name)
            for kind in ("node", "edge")
            for name in wanted.names(f"{kind}_attributes")
        ]
        descriptors, self._categorical = wanted.descriptors, wanted.names("categorical")
        unused = set(self._categorical) - {name for _, name in attributes}
        if unused and is_all:
            raise ValueError(
                f"categorical names {unused.pop()!r}, which is not among "
                "node_attributes or edge_attributes. List it there too."
            )
        if isinstance(descriptors, str) and descriptors == "auto":
            descriptors = AUTO_DESCRIPTORS
        if isinstance(descriptors, str) or not np.iterable(descriptors):
            raise ValueError(
                "descriptors must be 'auto' or a list of descriptors; got "
                f"{descriptors!r}."
            )
        groups = [[self._resolve("Each of descriptors", own)] for own in descriptors]
        groups += [self._columns_of(*attribute) for attribute in attributes]
        listed = [descriptor for group in groups for descriptor in group]
        names = number_repeats(list(map(name_descriptor, listed)))
        self.listed = dict(zip(names, listed, strict=True))
        group_of = [g for g, group in enumerate(groups) for _ in group]
        self.recommended = [
            (sign + x, sign + y)
            for (x, g), (y, h) in combinations(zip(names, group_of, strict=True), 2)
            if g != h
            for sign in ("", "-")
        ]
        if is_all and not self.recommended:
            raise ValueError("GraphGRIL needs at least two descriptors or attributes.")

    def order(self, descriptors: list[GraphFunction]) -> list[GraphFunction]:
        """With those that were listed first, as they were listed."""
        used = {fingerprint(descriptor): descriptor for descriptor in descriptors}
        listed = [own for own in self.listed.values() if fingerprint(own) in used]
        for descriptor in listed:
            used.pop(fingerprint(descriptor), None)
        return [*listed, *used.values()]

    def find(self, name: str) -> Named | None:
        if name in self.listed:
            return Named(self.listed[name], name)
        if name in SHORT_NAMES:
            return Named(own := SHORT_NAMES[name](), name_descriptor(own))
        if parts := _HEAT.fullmatch(name):
            return Named(HeatKernelSignature(float(parts[1])), name)
        if parts := _ATTRIBUTE.fullmatch(name):
            columns = self._columns_of(parts[1], parts[2])
            if int(parts[3]) < len(columns):
                return Named(columns[int(parts[3])], name)
        return None

    def adopt(self, given: Any) -> Named | None:
        if not callable(given):
            return None
        descriptor = resolve("An axis", given)
        return Named(descriptor, name_descriptor(descriptor))

    def list_axes(self) -> str:
        names = ", ".join(map(repr, dict.fromkeys([*SHORT_NAMES, *self.listed])))
        return (
            f"{names}; 'hks' with a time, such as 'hks3'; a column of an attribute, "
            "such as 'node.label.0' or 'edge.weight.0'; a descriptor such as "
            "NodeAttribute(name); or a function of a Graph (the Ricci curvatures are "
            "'forman' and 'ollivier')"
        )

    def _resolve(self, what: str, given: Any) -> GraphFunction:
        found = self.find(given) if isinstance(given, str) else None
        return found.function if found else resolve(what, given)

    def _columns_of(self, kind: str, name: Any) -> list[GraphFunction]:
        if (kind, name) not in self._attributes:
            self._attributes[kind, name] = _describe_attribute(
                self._graphs, kind, name, name in self._categorical
            )
        return self._attributes[kind, name]


def _describe_attribute(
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
