"""The result that every route adds to: the k largest widths at each centre.

A sweep calls `move_to` for a centre, `offer` for each width that it finds there, and
then `commit`. If pooling is wanted, every width also goes into that centre's `Pool`.
"""

from libcpp.algorithm cimport partial_sort
from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from .pool cimport Pool, add_to_pool
from .worm cimport Width, Worm, relative


cdef struct Pooled:
    Width width
    size_t center


cdef struct Landscape:
    Worm worm
    int k_max
    size_t n_centers
    const double* x        # of each centre; neighbours are best kept together
    const double* y
    double x_min           # the box around the centres
    double x_max
    double y_min
    double y_max
    const int* diagonal_of  # by centre; numbered in order of first use
    vector[double] widths  # by (k, centre), decreasing in k
    vector[int] origins    # x_origin and y_origin of each width; empty if not wanted
    vector[Pool] pools     # by centre; empty if not wanted
    vector[Pooled] pooled  # every width in the pools, if origins are wanted too
    size_t n_tiled         # tiles have done this many centres of the present summand
    size_t center          # the present centre
    double center_x
    double center_y
    double to_beat         # there, a width matters only if it is greater than this
    vector[Width] offered


cdef inline int clear_landscape(
    Landscape* landscape, bint origins, bint pools
) except -1 nogil:
    landscape.n_tiled = 0
    landscape.widths.clear()
    landscape.widths.resize(landscape.k_max * landscape.n_centers)
    landscape.origins.resize(2 * landscape.widths.size() if origins else 0)
    landscape.pools.clear()
    landscape.pooled.clear()
    landscape.pools.resize(landscape.n_centers if pools else 0, Pool(0, 0, 0))
    return 0


cdef inline bint is_pooled(Landscape* landscape) noexcept nogil:
    """Whether the widths beyond `k_max` are wanted too."""
    return not landscape.pools.empty()


cdef inline void aim_at(Landscape* landscape, double x, double y) noexcept nogil:
    """Make (x, y) the present centre. It need not be one of the landscape's own."""
    landscape.center_x, landscape.center_y = x, y
    # Anything up to this is less than one grid step.
    landscape.to_beat = landscape.worm.on_grid * (2 * landscape.worm.ell - 1)


cdef inline void move_to(Landscape* landscape, size_t center) noexcept nogil:
    landscape.center = center
    aim_at(landscape, landscape.x[center], landscape.y[center])
    if not is_pooled(landscape):
        landscape.to_beat = max(
            landscape.widths[(landscape.k_max - 1) * landscape.n_centers + center],
            landscape.to_beat,
        )


cdef inline Grade from_center(Landscape* landscape, Grade grade) noexcept nogil:
    """The grade minus the present centre."""
    return relative(grade, landscape.center_x, landscape.center_y)


cdef inline void put_origins(
    Landscape* landscape, size_t slot, Width width
) noexcept nogil:
    landscape.origins[2 * slot] = width.x_origin
    landscape.origins[2 * slot + 1] = width.y_origin


cdef inline int offer(Landscape* landscape, Width width) except -1 nogil:
    if width.value > landscape.to_beat:
        landscape.offered.push_back(width)
    return 0


cdef inline int pool_width(
    Landscape* landscape, size_t center, Width width
) except -1 nogil:
    add_to_pool(&landscape.pools[center], &landscape.worm, width.value)
    if not landscape.origins.empty():
        landscape.pooled.push_back(Pooled(width, center))
    return 0


cdef inline bint is_wider(const Width& a, const Width& b) noexcept nogil:
    return a.value > b.value


cdef inline int commit(Landscape* landscape) except -1 nogil:
    """Merge what was offered into the widths of the present centre."""
    cdef vector[Width]* offered = &landscape.offered
    cdef bint with_origins = not landscape.origins.empty()
    cdef size_t k, slot, n_kept
    cdef Width old = Width(0, -1, -1)
    if offered.empty():
        return 0
    for k in range(offered.size() if is_pooled(landscape) else 0):
        pool_width(landscape, landscape.center, offered[0][k])
    for k in range(<size_t>landscape.k_max):
        slot = k * landscape.n_centers + landscape.center
        old.value = landscape.widths[slot]
        if old.value == 0:
            break
        if with_origins:
            old.x_origin = landscape.origins[2 * slot]
            old.y_origin = landscape.origins[2 * slot + 1]
        offered.push_back(old)
    n_kept = min(offered.size(), <size_t>landscape.k_max)
    partial_sort(offered.begin(), offered.begin() + n_kept, offered.end(), is_wider)
    for k in range(n_kept):
        slot = k * landscape.n_centers + landscape.center
        landscape.widths[slot] = offered[0][k].value
        if with_origins:
            put_origins(landscape, slot, offered[0][k])
    offered.clear()
    return 0
