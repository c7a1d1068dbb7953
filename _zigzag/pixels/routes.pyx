"""GRIL with ell = 1 of a batch of series, images or volumes."""

from cython cimport floating
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..sweeps.landscape cimport Landscape, clear_landscape
from ..sweeps.output cimport write_features
from ..sweeps.pieces cimport Coordinates, Piece, add_pieces, as_bytes
from ..sweeps.request cimport Request, place_centers, view_request
from ..sweeps.tents cimport (
    FARTHEST,
    ShortTents,
    Tent,
    add_tents,
    make_short_tents,
    put_short_tents,
    suits_short_tents,
)
from ..sweeps.worm cimport Worm
from .barcode cimport Picture, begin_picture, find_bars, grade_of, load_picture
from .grid cimport OUTSIDE, Bar, Bars, Grid, flat_index, size_of


cdef struct Sweep:
    Picture picture
    Request request
    vector[Landscape] landscapes  # for each of the request's dimensions
    vector[Tent] tents
    ShortTents short_tents
    bint with_pieces
    vector[Piece] pieces


cdef int read_bars(
    Sweep* sweep, Bars* bars, int diagonal, Landscape* landscape
) except -1 nogil:
    cdef Picture* picture = &sweep.picture
    cdef ShortTents* tents = &sweep.short_tents
    cdef const signed char* g = <signed char*>picture.barcode.levels
    cdef size_t i
    cdef Bar bar
    if not (picture.barcode.in_bytes and suits_short_tents(landscape)):
        sweep.tents.resize(bars.size)
        for i in range(bars.size):
            bar = bars.items[i]
            sweep.tents[i] = Tent(
                grade_of(picture, bar.birth), grade_of(picture, bar.death)
            )
        return add_tents(sweep.tents, &sweep.request.diagonals, diagonal, landscape)
    make_short_tents(tents, bars.size)
    for i in range(bars.size):
        bar = bars.items[i]
        tents.births[i], tents.lasts[i] = g[bar.birth] + 128, g[bar.death] + 127
    if bars.items[bars.size - 1].death == OUTSIDE:  # the oldest component comes last
        tents.lasts[bars.size - 1] = FARTHEST
    tents.landscape, tents.diagonals = landscape, &sweep.request.diagonals
    tents.diagonal, tents.origin = diagonal, picture.x
    return put_short_tents(tents, picture.barcode.is_wide)


cdef int sweep_picture(Sweep* sweep) except -1 nogil:
    cdef Request* request = &sweep.request
    cdef Bars* bars = sweep.picture.barcode.bars
    cdef int i, q, dimension
    for q in range(request.n_dimensions):
        clear_landscape(&sweep.landscapes[q], sweep.with_pieces, request.n_poolings)
    for i in range(request.diagonals.count):
        find_bars(&sweep.picture, request, i)
        for q in range(request.n_dimensions):
            dimension = request.dimensions[q]
            if dimension < 3 and bars[dimension].size:
                read_bars(sweep, &bars[dimension], i, &sweep.landscapes[q])
    return 0


cdef int add_pixel_pieces(
    Sweep* sweep, Landscape* landscape, int64_t first_feature, int64_t first_pixel
) except -1 nogil:
    """Add the gradient's pieces, with origins that index the array as it was given."""
    cdef Grid* grid = &sweep.picture.barcode.grid
    cdef const double* reals = sweep.picture.reals.data()
    cdef Coordinates values = Coordinates(reals, reals + size_of(grid), 1)
    cdef size_t i, n_old = sweep.pieces.size()
    cdef Piece* piece
    add_pieces(landscape, &sweep.request, values, first_feature, &sweep.pieces)
    for i in range(n_old, sweep.pieces.size()):
        piece = &sweep.pieces[i]
        if piece.x_origin >= 0:
            piece.x_origin = first_pixel + flat_index(grid, <int>piece.x_origin)
        if piece.y_origin >= 0:
            piece.y_origin = first_pixel + flat_index(grid, <int>piece.y_origin)
    return 0


def sweep_pixels(
    axes,
    const int[:, ::1] shapes,
    const int[:, ::1] pairs,
    request,
    floating[:, :, :] out,
    bint is_wide=True,
    list gradient=None,
    int64_t first_pixel=0,
    bint joins_corners=False,
):
    """Fill `out`, by (sample, pair, feature). Its last axis must be contiguous.

    `axes` has a row for each function, with the pixels of all samples concatenated.
    They are doubles, or grid steps as unsigned bytes. A shape has three sides, and a
    pair has the indices of two rows. Tests turn off `is_wide` to run without AVX2.

    If pixels join by corners, each picture must be framed by pixels that no worm
    reaches, along every axis that has more than one.

    For exact values, if `gradient` is a list, an array of `Piece` is appended to it as
    bytes. Its origins number the pixels from `first_pixel`.
    """
    cdef Sweep sweep
    cdef Landscape* landscape
    cdef floating* own
    cdef size_t first = 0, size = axes.itemsize, n_pixels
    cdef const unsigned char[:, ::1] lines = axes.view("uint8")
    cdef Py_ssize_t i, j, q, per_dimension, n_features = 0
    sweep.with_pieces = gradient is not None
    view_request(request, &sweep.request)
    on_grid = sweep.request.resolution > 0
    begin_picture(&sweep.picture, request.dimensions, size == 1, is_wide)
    sweep.picture.joins_corners = joins_corners
    per_dimension = out.shape[2] // sweep.request.n_dimensions
    sweep.landscapes.resize(sweep.request.n_dimensions)
    for q in range(sweep.request.n_dimensions):
        landscape = &sweep.landscapes[q]
        place_centers(&sweep.request, landscape)
        landscape.worm, landscape.k_max = Worm(1, False, on_grid), sweep.request.k_max
    with nogil:
        for i in range(shapes.shape[0]):
            for j in range(pairs.shape[0]):
                load_picture(
                    &sweep.picture,
                    &shapes[i, 0],
                    &lines[pairs[j, 0], first],
                    &lines[pairs[j, 1], first],
                )
                sweep_picture(&sweep)
                for q in range(sweep.request.n_dimensions):
                    landscape, own = &sweep.landscapes[q], &out[i, j, q * per_dimension]
                    if sweep.with_pieces:
                        add_pixel_pieces(&sweep, landscape, n_features, first_pixel)
                    write_features(landscape, &sweep.request, own)
                    n_features += per_dimension
            n_pixels = shapes[i, 0] * shapes[i, 1] * shapes[i, 2]
            first += size * n_pixels
            first_pixel += n_pixels
    if sweep.with_pieces:
        gradient.append(as_bytes(sweep.pieces))
