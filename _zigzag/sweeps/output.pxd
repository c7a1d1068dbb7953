"""From a landscape to the arrays that Python gets.

The landscape has the centres in another order. Centre i of the output is its centre
`request.position[i]`.
"""

from cython cimport floating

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
    """Write `out` by (k, centre), with the pooled features after the last k."""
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
