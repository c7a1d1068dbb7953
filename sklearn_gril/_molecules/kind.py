"""Molecules as a kind of data. They are graphs, with more functions on the atoms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any, ClassVar

from .._axes.axes import Axes
from .._axes.pairs import Named
from .._graphs.catalog import GraphCatalog
from .._graphs.descriptors.base import Descriptor
from .._graphs.graph import Graph
from .._graphs.kind import Graphs, lay_out_graph
from .._graphs.molecule import as_molecule
from .._input.layout import Layout
from .._input.schema import Schema
from .._kinds.kind import Fitted
from .._utils.samples import as_samples
from .chemistry import PROPERTIES, Molecule


class MoleculeCatalog(GraphCatalog):
    """The function of one of the `PROPERTIES` is its name."""

    recommended = tuple(
        (sign + x, sign + y)
        for x, y in combinations([*PROPERTIES, "degree", "hks10"], 2)
        for sign in ("", "-")
    )

    def find(self, name: str) -> Named | None:
        if name == "element":
            return Named(self._columns_of("node", name)[0], name)
        return Named(name, name) if name in PROPERTIES else super().find(name)

    def list_axes(self) -> str:
        names = ", ".join(map(repr, [*PROPERTIES, "element"]))
        return f"{names}, {super().list_axes().replace('a Graph', 'a Mol')}"


@dataclass(frozen=True)
class Molecules(Graphs):
    noun: ClassVar[str] = "molecule"

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return as_samples(X, "molecule", 0)

    def read(self, sample: Any) -> Graph:
        return sample if type(sample) is Molecule else Molecule.read(sample)

    def catalog(self, graphs: list[Graph], is_all: bool) -> GraphCatalog:
        return MoleculeCatalog(graphs)

    def on_graphs(self, axes: Axes) -> Axes:
        return axes._replace(functions=list(map(_on_graph, axes.functions)))

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        return lay_out_graph(as_molecule(sample))


def _on_graph(function: Any) -> Any:
    if isinstance(function, Descriptor):
        return function
    if callable(function):
        return partial(Molecule.apply, function=function)
    return PROPERTIES[function]
