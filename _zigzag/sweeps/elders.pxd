"""Union-find with the elder rule: where two components merge, the narrower ends."""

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
    """Offer the width of each surviving component but the ground's, and commit.

    The ground must have an infinite width, so that it is still a root.
    """
    cdef int i
    for i in range(GROUND + 1, <int>elders.parent.size()):
        if elders.parent[i] == i:
            offer(landscape, elders.width[i])
    return commit(landscape)
