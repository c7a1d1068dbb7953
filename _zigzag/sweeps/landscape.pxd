"""The k largest widths at each centre, which every route adds to."""

from libcpp.vector cimport vector

from .worm cimport Width, Worm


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


cdef inline int clear_landscape(Landscape* landscape, bint origins) except -1 nogil:
    landscape.widths.clear()
    landscape.widths.resize(landscape.k_max * landscape.n_centers)
    landscape.origins.resize(2 * landscape.widths.size() if origins else 0)
    return 0


cdef inline double width_to_beat(Landscape* landscape, size_t center) noexcept nogil:
    """A width matters only if it is greater than this."""
    return max(
        landscape.widths[(landscape.k_max - 1) * landscape.n_centers + center],
        # Anything up to this is less than one grid step.
        landscape.worm.on_grid * (2 * landscape.worm.ell - 1),
    )


cdef inline void put_origins(
    Landscape* landscape, size_t slot, Width width
) noexcept nogil:
    landscape.origins[2 * slot] = width.x_origin
    landscape.origins[2 * slot + 1] = width.y_origin


cdef inline void offer(Landscape* landscape, size_t center, Width width) noexcept nogil:
    cdef size_t stride = landscape.n_centers
    cdef size_t slot = (landscape.k_max - 1) * stride + center
    cdef bint with_origins = not landscape.origins.empty()
    if width.value <= landscape.widths[slot]:
        return
    while slot >= stride and landscape.widths[slot - stride] < width.value:
        landscape.widths[slot] = landscape.widths[slot - stride]
        if with_origins:
            landscape.origins[2 * slot] = landscape.origins[2 * (slot - stride)]
            landscape.origins[2 * slot + 1] = landscape.origins[2 * (slot - stride) + 1]
        slot -= stride
    landscape.widths[slot] = width.value
    if with_origins:
        put_origins(landscape, slot, width)
