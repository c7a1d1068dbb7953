"""What Python asks for each sample: a view of sklearn_gril/_gril/request.py's tuple."""

from .landscape cimport Landscape
from .tents cimport Diagonals


cdef struct Request:
    int n_centers
    const double* x         # by centre; in grid steps, unless the values are exact
    const double* y
    const int* diagonal_of  # by centre; numbered in order of first use
    const int* position     # by centre of the output: its index in x and y
    Diagonals diagonals
    int n_dimensions
    const int* dimensions
    int k_max
    int n_poolings
    const int* poolings     # numbered as in pool.pxd
    double resolution       # 0 for exact values


cdef inline int view_request(request, Request* view) except -1:
    cdef const double[:, ::1] centers = request.centers
    cdef const int[::1] diagonal_of = request.diagonal_of, position = request.position
    cdef const int[::1] start = request.barcode_start, sharing = request.by_barcode
    cdef const int[::1] dimensions = request.dimensions, poolings = request.poolings
    view.n_centers = <int>centers.shape[1]
    view.x, view.y = &centers[0, 0], &centers[1, 0]
    view.diagonal_of, view.position = &diagonal_of[0], &position[0]
    view.diagonals = Diagonals(<int>start.shape[0] - 1, &start[0], &sharing[0])
    view.n_dimensions, view.dimensions = <int>dimensions.shape[0], &dimensions[0]
    view.n_poolings = <int>poolings.shape[0]
    view.poolings = &poolings[0] if view.n_poolings else NULL
    view.k_max, view.resolution = request.k_max, request.resolution
    return 0


cdef inline void place_centers(Request* request, Landscape* landscape) noexcept nogil:
    cdef int i
    landscape.n_centers, landscape.diagonal_of = request.n_centers, request.diagonal_of
    landscape.x, landscape.y = request.x, request.y
    landscape.x_min = landscape.x_max = request.x[0]
    landscape.y_min = landscape.y_max = request.y[0]
    for i in range(request.n_centers):
        landscape.x_min = min(landscape.x_min, request.x[i])
        landscape.x_max = max(landscape.x_max, request.x[i])
        landscape.y_min = min(landscape.y_min, request.y[i])
        landscape.y_max = max(landscape.y_max, request.y[i])
