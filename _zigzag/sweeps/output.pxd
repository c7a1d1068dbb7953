"""From a landscape to the arrays that Python gets.

`position` finds each centre of the output among the landscape's.
"""

from cython cimport floating
from libc.stdint cimport int64_t

from ..structures.complex cimport Complex
from ..structures.dispatch cimport vectorized
from .landscape cimport Landscape
from .pool cimport read_pool
from .request cimport Request
from .worm cimport whole_steps


cdef inline int round_to_steps(void* state) except -1 nogil:
    cdef Landscape* landscape = <Landscape*>state
    cdef double* widths = landscape.widths.data()
    cdef int ell = landscape.worm.ell
    cdef size_t i
    for i in range(landscape.widths.size()):
        widths[i] = whole_steps(widths[i], ell)
    return 0


cdef inline int write_features(
    Landscape* landscape, const Request* request, floating* out
) except -1 nogil:
    """By k and centre. The poolings follow the ranks."""
    cdef size_t n_centers = landscape.n_centers, i
    cdef const int* position = request.position
    cdef double unit = request.resolution if request.resolution else 1
    cdef const double* widths
    cdef int k
    if request.resolution:
        vectorized(round_to_steps, landscape)
    else:
        for i in range(landscape.widths.size()):
            landscape.widths[i] /= 2 * landscape.worm.ell
    for k in range(landscape.k_max):
        widths = &landscape.widths[k * n_centers]
        for i in range(n_centers):
            out[k * n_centers + i] = unit * widths[position[i]]
    for i in range(landscape.widths.size(), request.k_max * n_centers):
        out[i] = 0
    for k in range(request.n_poolings):
        for i in range(n_centers):
            out[(request.k_max + k) * n_centers + i] = read_pool(
                landscape.pools[position[i]], request.poolings[k], request.resolution
            )
    return 0


cdef inline void write_gradient(
    Landscape* landscape,
    const int* position,
    const Complex* K,
    int64_t first_row,
    int64_t* origins,
    double* slopes,
) noexcept nogil:
    """A width is a slope times an x, a y, or their sum, less the centre's.

    `origins` gets two rows of values for each width, and must start as -1.
    """
    cdef size_t n_centers = landscape.n_centers, i, slot, feature
    cdef int k, x_origin, y_origin
    cdef double offset, slope
    for k in range(landscape.k_max):
        for i in range(n_centers):
            slot, feature = k * n_centers + position[i], k * n_centers + i
            if landscape.widths[slot] == 0:
                continue
            x_origin = landscape.origins[2 * slot]
            y_origin = landscape.origins[2 * slot + 1]
            offset = 0
            if x_origin >= 0:
                origins[2 * feature] = first_row + x_origin
                offset += K.values[2 * x_origin] - landscape.x[position[i]]
            if y_origin >= 0:
                origins[2 * feature + 1] = first_row + y_origin
                offset += K.values[2 * y_origin + 1] - landscape.y[position[i]]
            slope = 0.5 if min(x_origin, y_origin) >= 0 else 1.0 / landscape.worm.ell
            slopes[feature] = slope if offset > 0 else -slope
