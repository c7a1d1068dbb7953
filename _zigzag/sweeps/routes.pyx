"""GRIL of a batch of complexes, each by the quickest route that is open to it."""

from cython cimport floating
from libc.stdint cimport int64_t

from ..reduction.module cimport Module, graph_as_chains, reduce_homology
from ..structures.chains cimport Chains, extract_chains, size_of
from ..structures.complex cimport Complex
from ..structures.graph cimport Graph
from ..structures.interrupt cimport poll
from ..structures.views cimport view_complex
from .betti_table cimport read_betti_table
from .component_tiles cimport tile_components
from .components cimport sweep_components
from .general cimport sweep
from .hole_tiles cimport tile_holes
from .holes cimport sweep_holes
from .landscape cimport Landscape, clear_landscape, is_pooled
from .output cimport write_gradient, write_pooled, write_values
from .worm cimport Worm

import numpy as np


cdef inline bint suits_tiles(Landscape* landscape) noexcept nogil:
    """With more ranks to find, a tile would spend its budget in vain."""
    return landscape.worm.on_grid and landscape.k_max <= 64


cdef inline bint suits_component_tiles(
    Graph* graph, Landscape* landscape
) noexcept nogil:
    """At some centre most vertices are apart, so a pool has about as many ranks."""
    if landscape.worm.squares or not suits_tiles(landscape):
        return False
    return not is_pooled(landscape) or graph.vertices.size() <= 128


cdef int sweep_graph(Graph* graph, Landscape* landscape) except -1 nogil:
    cdef Chains chains
    if graph.edges.empty():
        return read_betti_table(graph, landscape)
    if suits_component_tiles(graph, landscape):
        tile_components(graph, landscape)
    if landscape.n_tiled == landscape.n_centers:
        return 0
    if landscape.worm.ell <= 2:
        return sweep_components(graph, landscape)
    graph_as_chains(graph, &chains)
    return sweep(&chains, landscape)


cdef int sweep_module(Module* module, Landscape* landscape) except -1 nogil:
    cdef size_t i
    if module.is_dual:
        if suits_tiles(landscape):
            tile_holes(&module.ladder, landscape)
        return sweep_holes(&module.ladder, landscape)
    sweep_graph(&module.graph, landscape)
    landscape.n_tiled = 0
    for i in range(module.others.size()):
        sweep(&module.others[i], landscape)
    return 0


cdef void move_to_next_complex(Complex* K) noexcept nogil:
    K.dimensions += K.n_cells
    K.faces += K.start[K.n_cells]
    K.start += K.n_cells + 1
    K.values += 2 * K.n_rows
    K.joins += 2 * (K.n_cells - K.n_rows)


def sweep_batch(
    cells,
    const int[:, ::1] sizes,
    const double[:, ::1] centers,
    const int[::1] diagonal_of,
    const int[::1] position,
    const int[::1] dimensions,
    const int[::1] ells,
    int k_max,
    const int[::1] poolings,
    bint squares,
    double resolution,
    floating[:, :, :, ::1] out,
    int64_t[:, :, :, ::1] origins=None,
    double[:, :, :, ::1] slopes=None,
    int64_t first_row=0,
    bint general=False,
):
    """Fill `out`, by (complex, dimension, ell, k and centre).

    The ranks are followed by `poolings`, which are numbered as in pool.pxd.
    `cells` has the complexes' arrays end to end. `sizes` has a line with their
    numbers of rows and one with those of joins, and `centers` a line of x and one
    of y. Grades and centres are in grid steps, unless `resolution` is 0, which gives
    exact values. Those can have their gradient too, in `origins` and `slopes`; see
    output.pxd. `general` takes the general sweep on the unreduced complex, to check
    the other routes against.
    """
    cdef Complex K
    cdef Landscape landscape
    cdef Chains chains
    cdef Module module
    cdef Py_ssize_t i, q, e, j, n_centers = centers.shape[1]
    view_complex(cells, &K)
    landscape.n_centers = n_centers
    landscape.x, landscape.y = &centers[0, 0], &centers[1, 0]
    landscape.diagonal_of = &diagonal_of[0]
    landscape.x_min, landscape.y_min = np.min(centers, axis=1)
    landscape.x_max, landscape.y_max = np.max(centers, axis=1)
    with nogil:
        for i in range(sizes.shape[1]):
            K.n_rows, K.n_cells = sizes[0, i], sizes[0, i] + sizes[1, i]
            for q in range(dimensions.shape[0]):
                poll()
                if general:
                    extract_chains(&K, dimensions[q], &chains)
                    module.max_rank = size_of(&chains.cells)
                else:
                    reduce_homology(&K, dimensions[q], not squares, &module)
                landscape.k_max = min(k_max, module.max_rank)
                for e in range(ells.shape[0]):
                    landscape.worm = Worm(
                        ells[e], squares and ells[e] == 2, resolution > 0
                    )
                    clear_landscape(&landscape, slopes is not None, poolings.shape[0])
                    if landscape.k_max and general:
                        sweep(&chains, &landscape)
                    elif landscape.k_max:
                        sweep_module(&module, &landscape)
                    if slopes is not None:
                        write_gradient(
                            &landscape,
                            &position[0],
                            &K,
                            first_row,
                            &origins[i, q, e, 0],
                            &slopes[i, q, e, 0],
                        )
                    write_values(
                        &landscape,
                        &position[0],
                        resolution,
                        k_max * n_centers,
                        &out[i, q, e, 0],
                    )
                    for j in range(poolings.shape[0]):
                        write_pooled(
                            &landscape,
                            &position[0],
                            resolution,
                            poolings[j],
                            &out[i, q, e, (k_max + j) * n_centers],
                        )
            first_row += K.n_rows
            move_to_next_complex(&K)
