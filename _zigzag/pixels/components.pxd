"""Spread amounts over the components at all centres of a diagonal, in two passes.

A pixel's zone is the index of the first centre at which it is present. A run is a
stretch of a row within one zone. The first pass goes up the zones, merges the runs, and
logs each merge and each amount given to a component. The second reads the log
backwards, and each root hands its total to the roots that it absorbed.
"""

from libcpp.vector cimport vector

from ..structures.graph cimport make_singletons, root_of
from ..structures.interrupt cimport poll_at
from .grid cimport Grid


# Two runs that touch. In the log, it is a root and the root that it absorbed.
cdef struct Link:
    int first
    int second  # in the log, -1 where the root was given the next of the `amounts`


cdef struct ZonedLink:
    Link link
    int zone


cdef struct Components:
    vector[int] zone      # by pixel
    vector[int] run       # by pixel
    vector[int] first     # by run: its first pixel
    vector[int] parent    # by run
    vector[int] size      # by root, in pixels
    vector[Link] links    # by zone
    vector[int] start     # of each zone's links
    vector[ZonedLink] unsorted
    vector[Link] log
    vector[double] amounts
    vector[double] shares  # by run


cdef inline int find_runs(Components* state) except -1 nogil:
    """Split the pixels into runs.

    `zone` must be filled in, with the border in the same zone as the pixels that never
    enter.
    """
    cdef int pixel, n_pixels = <int>state.zone.size(), n = 0
    state.run.resize(n_pixels)
    state.first.resize(n_pixels + 1)
    cdef const int* zone = state.zone.data()
    cdef int* run = state.run.data()
    cdef int* first = state.first.data()
    for pixel in range(1, n_pixels):
        first[n + 1] = pixel
        n += zone[pixel] != zone[pixel - 1]
        run[pixel] = n
    first[n + 1] = n_pixels
    state.size.resize(n + 1)
    for pixel in range(n + 1):
        state.size[pixel] = first[pixel + 1] - first[pixel]
    return make_singletons(&state.parent, n + 1)


cdef inline int link_runs(Components* state, Grid* grid, int n_zones) except -1 nogil:
    """List the runs that touch, by the zone in which both are present.

    Where two runs touch, the first pixel of one of them does, so only first pixels are
    examined. A link is left out if the two pixels before its ends are there by then,
    since those already join them.
    """
    cdef const int* zone = state.zone.data()
    cdef const int* run = state.run.data()
    cdef int own, pixel, axis, other, later, joined, n = 0
    for own in range(<int>state.parent.size()):
        poll_at(own)
        pixel = state.first[own]
        if zone[pixel] == n_zones:
            continue
        if state.unsorted.size() < <size_t>n + 6:
            state.unsorted.resize(n + 1024)
        for axis in range(3 - grid.n_axes, 3):
            other = pixel - grid.stride[axis]
            later = max(zone[pixel], zone[other])
            state.unsorted[n] = ZonedLink(Link(own, run[other]), later)
            joined = max(zone[pixel - 1], zone[other - 1]) if axis < 2 else n_zones
            n += later < joined
        for axis in range(3 - grid.n_axes, 2):
            other = pixel + grid.stride[axis]
            later = max(zone[pixel], zone[other])
            state.unsorted[n] = ZonedLink(Link(own, run[other]), later)
            n += (later < zone[pixel - 1]) & (zone[other] == zone[other - 1])
    return sort_links(state, n, n_zones)


cdef inline int sort_links(Components* state, int n, int n_zones) except -1 nogil:
    cdef int i, zone
    state.start.clear()
    state.start.resize(n_zones + 2)
    state.links.resize(max(state.links.size(), <size_t>n))
    for i in range(n):
        state.start[state.unsorted[i].zone + 2] += 1
    for zone in range(n_zones):
        state.start[zone + 2] += state.start[zone + 1]
    for i in range(n):
        zone = state.unsorted[i].zone
        state.links[state.start[zone + 1]] = state.unsorted[i].link
        state.start[zone + 1] += 1
    return 0


cdef inline int enter(Components* state, int zone) except -1 nogil:
    cdef int* parent = state.parent.data()
    cdef int* size = state.size.data()
    cdef int i, root, other, swap
    for i in range(state.start[zone], state.start[zone + 1]):
        poll_at(i)
        root = root_of(parent, parent[state.links[i].first])
        other = root_of(parent, parent[state.links[i].second])
        if root != other:
            swap = (root ^ other) & -(size[root] < size[other])
            root, other = root ^ swap, other ^ swap
            parent[other] = root
            size[root] += size[other]
            state.log.push_back(Link(root, other))
    return 0


cdef inline int root_at(Components* state, int pixel) noexcept nogil:
    return root_of(state.parent.data(), state.run[pixel])


cdef inline int give(Components* state, int pixel, double amount) except -1 nogil:
    """Give the amount to each pixel that is now in this pixel's component."""
    state.log.push_back(Link(root_at(state, pixel), -1))
    state.amounts.push_back(amount)
    return 0


cdef inline int hand_down(Components* state, double* totals) except -1 nogil:
    cdef size_t i
    cdef Link event
    state.shares.clear()
    state.shares.resize(state.parent.size())
    cdef double* shares = state.shares.data()
    while not state.log.empty():
        event = state.log.back()
        state.log.pop_back()
        if event.second >= 0:
            shares[event.second] = shares[event.first]
        else:
            shares[event.first] += state.amounts.back()
            state.amounts.pop_back()
    for i in range(state.run.size()):
        totals[i] += shares[state.run[i]]
    return 0
