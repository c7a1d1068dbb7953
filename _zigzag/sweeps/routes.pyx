"""GRIL of a batch of complexes, each by the quickest route that is open to it."""

from cython cimport floating
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..reduction.presentation cimport present_homology
from ..reduction.summands cimport split_summands
from ..structures.chains cimport Chains, extract_chains, size_of
from ..structures.complex cimport Complex
from ..structures.interrupt cimport poll
from ..structures.views cimport view_complex
from .betti_table cimport read_betti_table
from .components cimport is_graph, sweep_components
from .general cimport sweep
from .landscape cimport Landscape, clear_landscape
from .output cimport write_gradient, write_values
from .tiles cimport sweep_tiles
from .worm cimport Worm

import numpy as np


cdef int reduce_to_parts(Chains* chains, vector[Chains]* parts) except -1 nogil:
    """Summands of the homology, of which the first is a graph."""
    present_homology(chains)
    if not is_graph(chains):
        return split_summands(chains, parts)
    parts.clear()
    parts.push_back(chains[0])
    return 0


cdef int sweep_graph(Chains* graph, Landscape* landscape) except -1 nogil:
    cdef Worm worm = landscape.worm
    if size_of(&graph.cofaces) == 0:
        return read_betti_table(graph.cells.grades, landscape)
    if worm.on_grid and not worm.squares and sweep_tiles(graph, landscape):
        return 0
    if worm.ell <= 2:
        return sweep_components(graph, landscape)
    return sweep(graph, landscape)


cdef int sweep_parts(vector[Chains]& parts, Landscape* landscape) except -1 nogil:
    cdef size_t i
    if landscape.k_max:
        sweep_graph(&parts[0], landscape)
    for i in range(1, parts.size()):
        sweep(&parts[i], landscape)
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
    bint squares,
    double resolution,
    floating[:, :, :, ::1] out,
    int64_t[:, :, :, ::1] origins=None,
    double[:, :, :, ::1] slopes=None,
    int64_t first_row=0,
    bint general=False,
):
    """Fill `out`, by (complex, dimension, ell, k and centre).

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
    cdef vector[Chains] parts
    cdef Py_ssize_t i, q, e
    view_complex(cells, &K)
    landscape.n_centers = centers.shape[1]
    landscape.x, landscape.y = &centers[0, 0], &centers[1, 0]
    landscape.diagonal_of = &diagonal_of[0]
    landscape.x_min, landscape.y_min = np.min(centers, axis=1)
    landscape.x_max, landscape.y_max = np.max(centers, axis=1)
    with nogil:
        for i in range(sizes.shape[1]):
            K.n_rows, K.n_cells = sizes[0, i], sizes[0, i] + sizes[1, i]
            for q in range(dimensions.shape[0]):
                poll()
                extract_chains(&K, dimensions[q], &chains)
                if not general:
                    reduce_to_parts(&chains, &parts)
                # No rank exceeds the number of generators.
                landscape.k_max = min(k_max, size_of(&chains.cells))
                for e in range(ells.shape[0]):
                    landscape.worm = Worm(
                        ells[e], squares and ells[e] == 2, resolution > 0
                    )
                    clear_landscape(&landscape, slopes is not None)
                    if general:
                        sweep(&chains, &landscape)
                    else:
                        sweep_parts(parts, &landscape)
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
                        out.shape[3],
                        &out[i, q, e, 0],
                    )
            first_row += K.n_rows
            move_to_next_complex(&K)
