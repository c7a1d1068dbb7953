"""Graphs as a kind of data. The functions of their axes are descriptors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from .._axes.axes import Axes
from .._axes.legend import Legend
from .._axes.scales import apply_scale
from .._complex.cells import Truncation
from .._complex.flag import flag_simplices
from .._complex.simplicial import trusted_cells
from .._gril.plan import Plan
from .._input.layout import Layout
from .._input.schema import Schema
from .._kinds import lower_star
from .._kinds.blocks import CellBlock, Complexes
from .._kinds.kind import Asked, Fitted
from .._kinds.lower_star import Measured
from .._kinds.stored import learned, rule
from .._utils.batches import Batch, map_batches, map_each
from .._utils.samples import as_samples, check_not_empty
from .catalog import GraphCatalog, Wanted
from .descriptors.attributes import EdgeAttribute, NodeAttribute
from .descriptors.axes import GraphFunction
from .descriptors.heat import HeatKernelSignature
from .form import learn_schema
from .graph import Graph
from .molecule import is_molecule
from .reading import as_graph
from .values import measure_graphs

_LABELS = {"forman": "Forman curvature", "ollivier": "Ollivier curvature"}


@dataclass(frozen=True)
class RecipeChoice:
    """What only a recipe has: its wish for "auto", and what came of that."""

    wanted: Wanted | None  # until it is fitted
    in_use: Sequence[GraphFunction] = learned("descriptors_", ())
    top: int = learned("_top", 1)


@dataclass(frozen=True)
class Graphs:
    noun: ClassVar[str] = "graph"

    clique_dimension: int = 1  # of a builder
    choice: RecipeChoice | None = None
    tidies_molecules: bool = rule("molecules")
    fills_meshes: bool = rule("meshes")

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return as_samples(X, "graph", 2)

    def read(self, sample: Any) -> Graph:
        return as_graph(sample, self.tidies_molecules, self.fills_meshes)

    def catalog(self, graphs: list[Graph], is_all: bool) -> GraphCatalog:
        catalog = GraphCatalog(graphs)
        if self.choice and self.choice.wanted:
            catalog.recommend(self.choice.wanted, is_all)
        return catalog

    def on_graphs(self, axes: Axes) -> Axes:
        """With functions that take what `read` gives."""
        return axes

    def fit(self, X: Any, asked: Asked) -> tuple[Fitted, list[Any]]:
        graphs = check_not_empty(self.samples(X, asked.schema), asked.jobs.name)
        if not all(isinstance(sample, Graph) for sample in graphs):
            graphs = map_each(self.read, graphs, asked.jobs)
        catalog = self.catalog(graphs, is_all=isinstance(asked.pairs, str))
        axes = asked.axes(self, catalog, len(graphs))
        schema = learn_schema(asked.schema, graphs, axes)
        if choice := self.choice:
            top = 1 + any(graph._triangles is not None for graph in graphs)
            choice = RecipeChoice(None, catalog.order(axes.functions), top)
        kind = replace(self, choice=choice)
        fitted = Fitted(kind, schema, axes, asked.plan_for((0, 1), axes, len(graphs)))
        measured = map_batches(partial(kind.measure, fitted), graphs, asked.jobs)
        return lower_star.learn_scales(fitted, measured), measured

    def measure(self, fitted: Fitted, batch: Batch) -> list[Measured]:
        """Read each sample, and evaluate each descriptor on it, unless `fit` has."""
        if type(batch[0]) is Measured:
            return batch
        graphs = batch.holding(batch.map(self.read))
        measured = measure_graphs(fitted.schema, self.on_graphs(fitted.axes), graphs)
        if self.clique_dimension == 1:
            return measured
        return batch.holding(measured).map(self._fill_cliques)

    def _fill_cliques(self, graph: Measured) -> Measured:
        (network, values), top = graph, self.clique_dimension
        advice = "Drop weak edges, or lower clique_dimension."
        start, vertices, grades = flag_simplices(network.edges, values, top, advice)
        cells = trusted_cells(start, vertices, grades)
        filled = (
            cells,
            vertices,
            network.origins,
            Truncation(top - 1, "clique_dimension"),
        )
        return Measured(network._replace(filled=filled), values)

    def blocks(
        self, fitted: Fitted, batch: Batch, grids: Sequence[Plan]
    ) -> Iterator[CellBlock]:
        measured = batch.holding(self.measure(fitted, batch))
        if self.clique_dimension == 1:
            yield from lower_star.cell_blocks(fitted.axes, measured)
            return
        for i, (network, values) in enumerate(measured, batch.first):
            # A sample's range and ties are those of its whole graph.
            both = np.vstack([values, network.filled[0].values])
            levels = np.column_stack(list(map(apply_scale, fitted.axes.scales, both.T)))
            complexes, grades = Complexes([network.filled]), levels[len(values) :]
            yield CellBlock(range(i, i + 1), 0, [(0, 1)], complexes, grades)

    def prefixes(self, axes: Axes) -> list[str]:
        """A direction that both axes have is named once."""
        return [
            f"{x.name if x.falls == y.falls else x.word}_{y.word}"
            for x, y in axes.directed_pairs()
        ]

    def legends(self, fitted: Fitted, *sample: Any) -> list[list[Legend]]:
        return lower_star.scaled_for(sample, fitted, self.measure).legends(_describe)

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        return lay_out_graph(sample)

    def top_dimension(self, fitted: Fitted) -> int:
        return self.choice.top if self.choice else self.clique_dimension

    def restore(self, fitted: Fitted) -> Fitted:
        if not all(map(callable, self.on_graphs(fitted.axes).functions)):
            raise ValueError("One of its descriptors is no function.")
        return fitted


def _describe(function: GraphFunction, name: str) -> Legend:
    if isinstance(function, NodeAttribute | EdgeAttribute):
        name = str(function.name) + f"[{function.column}]" * (function.column > 0)
        labels = () if function.categories is None else function.categories
        return Legend(name, name, categories=list(labels))
    if isinstance(function, HeatKernelSignature):
        return Legend(name, f"heat kernel, t = {function.t:g}")
    return Legend(name, _LABELS.get(name, name))


def lay_out_graph(sample: Any) -> Layout:
    """An attribute "pos", as in networkx and PyTorch Geometric, places the nodes."""
    graph = as_graph(sample, tidies_molecules=False)  # with all of the user's atoms
    given = np.asarray(graph.node_data.get("pos", ()))
    is_placed = given.dtype.kind in "iuf" and given.shape[1:] in ((2,), (3,))
    points = given.astype(float) if is_placed and np.isfinite(given).all() else None
    molecule = sample if is_molecule(sample) else None
    return Layout("graph", (graph.n_nodes,), points, graph.edges, molecule=molecule)
