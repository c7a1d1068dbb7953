"""Components that each have a width. Where two merge, the narrower one ends."""

from libcpp.vector cimport vector

from ..structures.graph cimport GROUND, root_of
from .landscape cimport Landscape, commit, offer
from .worm cimport Width, narrower


cdef struct Elders:
    vector[int] parent
    vector[Width] width  # by root


cdef inline int merge(
    Elders* elders, int tail, int head, Width time, Landscape* landscape
) except -1 nogil:
    cdef int kept = root_of(elders.parent.data(), tail)
    cdef int ended = root_of(elders.parent.data(), head)
    if kept == ended:
        return 0
    if elders.width[kept].value < elders.width[ended].value:
        kept, ended = ended, kept
    elders.parent[ended] = kept
    return offer(landscape, narrower(elders.width[ended], time))


cdef inline int end_all(Elders* elders, Landscape* landscape) except -1 nogil:
    """The ground must have had an infinite width."""
    cdef int i
    for i in range(GROUND + 1, <int>elders.parent.size()):
        if elders.parent[i] == i:
            offer(landscape, elders.width[i])
    return commit(landscape)
