"""The gradient of exact features, as a list of linear pieces.

Near the given values, a width is a slope times an x, a y, or their sum, measured from
the centre. That is a piece. The feature of a rank has one piece, and a pooled sum or
norm has one for each positive width.
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .landscape cimport Landscape, Pooled
from .pool cimport COUNT
from .request cimport Request
from .worm cimport Width


# This must match `PIECE` in sklearn_gril/_gril/pieces.py.
cdef struct Piece:
    int64_t feature   # its place in the whole output
    int64_t x_origin  # a row of values, or -1
    int64_t y_origin
    double slope
    double width


# Where the origins' coordinates are read.
cdef struct Coordinates:
    const double* x
    const double* y
    size_t stride


cdef inline Piece make_piece(
    Landscape* landscape, Coordinates values, size_t center, Width width
) noexcept nogil:
    """The piece of a width. The caller sets its `feature`."""
    cdef double offset = 0, slope = 1.0 / landscape.worm.ell
    if width.x_origin >= 0:
        offset += values.x[values.stride * width.x_origin] - landscape.x[center]
    if width.y_origin >= 0:
        offset += values.y[values.stride * width.y_origin] - landscape.y[center]
    if min(width.x_origin, width.y_origin) >= 0:
        slope = 0.5
    return Piece(
        0,
        width.x_origin,
        width.y_origin,
        slope if offset > 0 else -slope,
        width.value / (2 * landscape.worm.ell),
    )


cdef inline int add_pieces(
    Landscape* landscape,
    const Request* request,
    Coordinates values,
    int64_t first_feature,
    vector[Piece]* pieces,
) except -1 nogil:
    """Call it before `write_features`, which rescales the widths."""
    cdef size_t n_centers = landscape.n_centers, i, slot
    cdef vector[int] place  # of each centre in the output
    cdef Pooled pooled
    cdef Width width
    cdef Piece piece
    cdef int k
    for k in range(landscape.k_max):
        for i in range(n_centers):
            slot = k * n_centers + request.position[i]
            width.value = landscape.widths[slot]
            if width.value == 0:
                continue
            width.x_origin = landscape.origins[2 * slot]
            width.y_origin = landscape.origins[2 * slot + 1]
            piece = make_piece(landscape, values, request.position[i], width)
            piece.feature = first_feature + k * n_centers + i
            pieces.push_back(piece)
    if landscape.pooled.empty():
        return 0
    place.resize(n_centers)
    for i in range(n_centers):
        place[request.position[i]] = <int>i
    for k in range(request.n_poolings):
        if request.poolings[k] == COUNT:
            continue
        for pooled in landscape.pooled:
            piece = make_piece(landscape, values, pooled.center, pooled.width)
            piece.feature = first_feature + (request.k_max + k) * n_centers
            piece.feature += place[pooled.center]
            pieces.push_back(piece)
    return 0


cdef inline bytearray as_bytes(const vector[Piece]& pieces):
    cdef bytearray copy = bytearray(pieces.size() * sizeof(Piece))
    if not pieces.empty():
        memcpy(<char*>copy, pieces.data(), len(copy))
    return copy
