"""Smaller cycles of the same classes at the centre, in any dimension.

A shell is a cycle around a void. It cuts the cofaces that are present at the centre,
the filled ones, into connected layers. Adding the boundary of the layer between a shell
and its void leaves the void's own wall.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, Layer, size_of
from ..structures.columns cimport Column, add_column, drain, flip, make_room
from ..structures.interrupt cimport poll_at
from ..sweeps.landscape cimport Landscape, from_center
from ..sweeps.worm cimport is_below


cdef struct Shells:
    Layer* cofaces
    vector[vector[int]] beside  # by cell: its filled cofaces
    vector[size_t] cut_in       # by cell: the last round in which the cycle had it
    vector[size_t] seen_in      # by coface: the last round that reached it
    size_t round
    Column work


cdef inline int peel(Shells* shells, int seed, vector[int]* cycle) except -1 nogil:
    """Add the boundary of the seed's layer if that leaves fewer cells, and say if so.
    """
    cdef Layer* cofaces = shells.cofaces
    cdef vector[int] layer, changed
    cdef size_t i, n_done = 0
    cdef int cell, j
    layer.push_back(seed)
    shells.seen_in[seed] = shells.round
    # A larger layer does not fit inside the cycle.
    while n_done < min(layer.size(), cycle.size() * cycle.size()):
        poll_at(n_done)
        seed, n_done = layer[n_done], n_done + 1
        add_column(&shells.work, &cofaces.boundary, seed)
        for i in range(cofaces.boundary.start[seed], cofaces.boundary.start[seed + 1]):
            cell = cofaces.boundary.rows[i]
            if shells.cut_in[cell] == shells.round:
                continue
            for j in shells.beside[cell]:
                if shells.seen_in[j] != shells.round:
                    shells.seen_in[j] = shells.round
                    layer.push_back(j)
    for cell in cycle[0]:
        flip(&shells.work, cell)
    drain(&shells.work, &changed)
    if changed.size() >= cycle.size():
        return False
    cycle.swap(changed)
    return True


cdef inline int peel_once(Shells* shells, vector[int]* cycle) except -1 nogil:
    """Return whether any layer came off."""
    cdef vector[int] seeds
    cdef bint is_smaller = False
    cdef int cell, j
    shells.round += 1
    for cell in cycle[0]:
        shells.cut_in[cell] = shells.round
        for j in shells.beside[cell]:
            seeds.push_back(j)
    for j in seeds:
        if shells.seen_in[j] != shells.round:
            is_smaller |= peel(shells, j, cycle)
    return is_smaller


cdef inline int shrink_shells(
    Chains* chains, Landscape* landscape, vector[vector[int]]* cycles
) except -1 nogil:
    cdef Layer* cofaces = &chains.cofaces
    cdef Shells shells
    cdef size_t i
    cdef int j
    shells.cofaces, shells.round = cofaces, 0
    shells.beside.resize(size_of(&chains.cells))
    shells.cut_in.resize(size_of(&chains.cells))
    shells.seen_in.resize(size_of(cofaces))
    make_room(&shells.work, size_of(&chains.cells))
    for j in range(size_of(cofaces)):
        if is_below(from_center(landscape, cofaces.grades[j])):
            for i in range(cofaces.boundary.start[j], cofaces.boundary.start[j + 1]):
                shells.beside[cofaces.boundary.rows[i]].push_back(j)
    for i in range(cycles.size()):
        while peel_once(&shells, &cycles[0][i]):
            pass
    return 0
