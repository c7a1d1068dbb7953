"""GRIL of a batch of complexes, each by the quickest route that is open to it."""

from cython cimport floating
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .betti cimport read_betti_table
from .chains cimport Chains, extract_chains, size_of
from .components cimport is_graph, sweep_components
from .dispatch cimport vectorized
from .landscape cimport Landscape
from .presentation cimport present_homology
from .simplices cimport Complex
from .summands cimport split_summands
from .sweep cimport sweep
from .tiles cimport sweep_tiles
from .views cimport view_complex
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


cdef int round_to_steps(void* state) except -1 nogil:
    """Undo the factor 2 ell, and round down."""
    cdef Landscape* landscape = <Landscape*>state
    cdef double* widths = landscape.widths.data()
    cdef double inverse = 0.5 / landscape.worm.ell, half_step = landscape.worm.ell - 0.5
    # Adding 1.5 * 2**52 rounds to a whole number and, unlike floor, vectorizes.
    cdef double rounder = 6755399441055744.0
    cdef size_t i
    for i in range(landscape.widths.size()):
        widths[i] = ((widths[i] - half_step) * inverse + rounder) - rounder
    return 0


cdef int write_values(
    Landscape* landscape, const int* position, double resolution, int k_max, floating* out
) except -1 nogil:
    cdef size_t n_centers = landscape.n_centers, i
    cdef double unit = resolution if resolution else 1
    cdef const double* widths
    cdef int k
    if resolution:
        vectorized(round_to_steps, landscape)
    else:
        for i in range(landscape.widths.size()):
            landscape.widths[i] /= 2 * landscape.worm.ell
    for k in range(landscape.k_max):
        widths = &landscape.widths[k * n_centers]
        for i in range(n_centers):
            out[k * n_centers + i] = unit * widths[position[i]]
    for i in range(landscape.k_max * n_centers, k_max * n_centers):
        out[i] = 0
    return 0


def sweep_batch(
    const int64_t[::1] bounds,
    const int64_t[::1] start,
    const int[::1] facets,
    const double[:, ::1] grades,
    const double[:, ::1] centers,
    const int[::1] diagonal_of,
    const int[::1] position,
    const int[::1] dimensions,
    const int[::1] ells,
    int k_max,
    bint squares,
    double resolution,
    floating[:, :, :, ::1] out,
    bint general=False,
):
    """Fill `out`, by (complex, dimension, ell, k and centre).

    Complex i has the simplices bounds[i]:bounds[i + 1], and numbers them from 0.
    `centers` has a row of x and a row of y, and `position` finds in it each centre
    of the output. Grades and centres are in grid steps,
    unless `resolution` is 0, which gives exact values. `general` takes the general
    sweep on the unreduced complex, to check the other routes against.
    """
    cdef Complex batch = view_complex(start, facets, grades), K = batch
    cdef Landscape landscape
    cdef Chains chains
    cdef vector[Chains] parts
    cdef size_t part
    cdef Py_ssize_t i, q, e
    landscape.n_centers = centers.shape[1]
    landscape.x, landscape.y = &centers[0, 0], &centers[1, 0]
    landscape.diagonal_of = &diagonal_of[0]
    landscape.x_min, landscape.y_min = np.min(centers, axis=1)
    landscape.x_max, landscape.y_max = np.max(centers, axis=1)
    with nogil:
        for i in range(bounds.shape[0] - 1):
            K.n_simplices = <int>(bounds[i + 1] - bounds[i])
            K.start, K.grades = batch.start + bounds[i], batch.grades + 2 * bounds[i]
            for q in range(dimensions.shape[0]):
                extract_chains(&K, dimensions[q], &chains)
                if not general:
                    reduce_to_parts(&chains, &parts)
                # No rank exceeds the number of generators.
                landscape.k_max = min(k_max, size_of(&chains.cells))
                for e in range(ells.shape[0]):
                    landscape.worm = Worm(
                        ells[e], squares and ells[e] == 2, resolution > 0
                    )
                    landscape.widths.clear()
                    landscape.widths.resize(landscape.k_max * landscape.n_centers)
                    if general:
                        sweep(&chains, &landscape)
                    elif landscape.k_max:
                        sweep_graph(&parts[0], &landscape)
                        for part in range(1, parts.size()):
                            sweep(&parts[part], &landscape)
                    write_values(
                        &landscape, &position[0], resolution, k_max, &out[i, q, e, 0]
                    )
