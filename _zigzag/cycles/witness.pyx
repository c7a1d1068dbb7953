"""The entry point: at each centre, a short cycle for each rank."""

import numpy as np

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, Layer, extract_chains, size_of
from ..structures.complex cimport Complex, Grade
from ..structures.views cimport view_complex
from ..sweeps.landscape cimport Landscape, aim_at
from ..sweeps.worm cimport Worm
from .components cimport find_components, label_components
from .graph_loops cimport find_graph_loops
from .lasting cimport find_lasting
from .loops cimport shorten_loops
from .shells cimport shrink_shells


cdef bint are_edges(Layer* cells) noexcept nogil:
    cdef int j
    for j in range(size_of(cells)):
        if cells.boundary.start[j + 1] - cells.boundary.start[j] != 2:
            return False
    return True


cdef int find_short(
    Chains* chains, Landscape* landscape, size_t n_wanted, vector[vector[int]]* cycles
) except -1 nogil:
    cdef bint are_loops = are_edges(&chains.cells)
    cdef vector[double] widths
    if size_of(&chains.faces) == 0 and landscape.worm.ell <= 2:
        if are_edges(&chains.cofaces):
            return find_components(chains, landscape, n_wanted, cycles)
    if are_loops and size_of(&chains.cofaces) == 0:
        return find_graph_loops(chains, landscape, n_wanted, cycles)
    find_lasting(chains, landscape, n_wanted, cycles, &widths)
    if cycles.empty() or size_of(&chains.faces) == 0:
        return 0
    if are_loops:
        return shorten_loops(chains, landscape, cycles, widths)
    return shrink_shells(chains, landscape, cycles)


cdef list rows_of(Layer* cells, vector[int]& cycle):
    """The cycle's cells as rows of values, without the links of multi-critical cells.
    """
    cdef list rows = []
    cdef Grade grade
    cdef int cell
    for cell in cycle:
        grade = cells.grades[cell]
        if grade.x_origin == grade.y_origin:
            rows.append(grade.x_origin)
    return rows


def lasting_cycles(
    cells, int dimension, int ell, bint squares, bint on_grid, requests
):
    """For each request (x, y, n), yield the cycles at that centre, and its components.

    There is a list of rows for each positive width, by rank up to n. In H0, each row
    has the number of its component, or 0 unless it is a vertex at the centre. Grades
    and centres are in steps.
    """
    cdef Complex K
    cdef Chains chains
    cdef Landscape landscape
    cdef vector[vector[int]] cycles
    cdef int[::1] component
    cdef size_t k, n_wanted
    view_complex(cells, &K)
    landscape.worm = Worm(ell, squares and ell == 2, on_grid)
    with nogil:
        extract_chains(&K, dimension, &chains)
    for x, y, n_wanted in requests:
        aim_at(&landscape, x, y)
        component = np.zeros(K.n_rows if dimension == 0 else 0, dtype=np.intc)
        with nogil:
            find_short(&chains, &landscape, n_wanted, &cycles)
            if component.shape[0]:
                label_components(&chains, &landscape, &component[0])
        found = [rows_of(&chains.cells, cycles[k]) for k in range(cycles.size())]
        yield found, component.base
