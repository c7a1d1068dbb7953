"""Make a run of bifiltrations at once, from valid grades that lie end to end.

For small samples this is several times quicker than `assemble`. They share arrays.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import split, starts_of
from .bifiltration import Bifiltration
from .cells import Cells, Fields, Source, frozen_values

_Ids = NDArray[np.int64]
_Floats = NDArray[np.float64]


def assemble_run(
    complexes: Iterable[Fields],
    values: _Floats,
    start: _Ids,
    source: Source | None = None,
) -> list[Bifiltration]:
    """Complex i gets `values[start[i]:start[i + 1]]`, in place of its own."""
    values, has_rows = frozen_values(values), start[:-1] < start[1:]
    ends, first = np.zeros((2, len(has_rows))), 2 * start[:-1][has_rows]
    for i, extreme in enumerate([np.minimum, np.maximum]):
        ends[i, has_rows] = extreme.reduceat(values.ravel(), first)
    return [
        Bifiltration.__new__(Bifiltration)._set(fields, own, low, high, source)
        for fields, own, low, high in zip(
            complexes, split(values, start), *ends.tolist(), strict=True
        )
    ]


def regrade_run(
    run: Sequence[Bifiltration], values: _Floats, start: _Ids
) -> list[Bifiltration]:
    """As `with_values` of each."""
    return assemble_run((b._fields() for b in run), values, start)


def assemble_graphs(
    graphs: Sequence[tuple[int, _Ids]], values: _Floats
) -> list[Bifiltration]:
    """Each graph is (number of nodes, edges). Its values are in that order too."""
    sizes = np.array([n_nodes + len(edges) for n_nodes, edges in graphs], np.int64)
    return assemble_run(graph_complexes(graphs), values, starts_of(sizes))


def graph_complexes(graphs: Sequence[tuple[int, _Ids]]) -> Iterator[Fields]:
    """The complex of each (number of nodes, edges), with no grades yet."""
    if not graphs:
        return
    # The dimensions and starts of any graph are a window on those of the largest.
    middle = max(n_nodes for n_nodes, _ in graphs)
    counts = middle, max(len(edges) for _, edges in graphs)
    dimensions = np.arange(2, dtype=np.intc).repeat(counts)
    dimensions.setflags(write=False)
    start, nodes = starts_of(2 * dimensions), np.arange(middle, dtype=np.int64)
    ends = np.concatenate([edges for _, edges in graphs])
    faces = ends[:, ::-1].astype(np.intc, order="C").ravel()
    vertices = np.concatenate(
        [part for n_nodes, edges in graphs for part in (nodes[:n_nodes], edges.ravel())]
    )
    face, vertex, values = 0, 0, np.empty((0, 2))
    for n_nodes, edges in graphs:
        first, stop, n_faces = middle - n_nodes, middle + len(edges), edges.size
        own = dimensions[first:stop], start[first : stop + 1]
        cells = Cells(*own, faces[face : face + n_faces], values)
        yield cells, vertices[vertex : vertex + n_nodes + n_faces], None, None
        face, vertex = face + n_faces, vertex + n_nodes + n_faces
