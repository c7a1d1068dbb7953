"""The barcode of a series, an image or a volume along one diagonal."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint8_t
from libc.string cimport memcmp, memset
from libcpp.algorithm cimport copy, reverse_copy

from ..structures.columns cimport refill
from ..structures.dispatch cimport Flags, vectorized_if
from ..structures.interrupt cimport poll
from ..sweeps.request cimport Request
from .basins cimport has_early_loop
from .grid cimport (
    OUTSIDE,
    Bar,
    Barcode,
    Bars,
    Grid,
    key_of,
    level,
    row_start,
    shape_grid,
    size_of,
)
from .images cimport find_image_bars, tabulate_links
from .series cimport find_series_bars
from .tunnels cimport find_tunnels
from .volumes cimport find_volume_bars, tabulate_ways

ctypedef fused coordinate:
    uint8_t
    double


cdef int begin_picture(
    Picture* picture, dimensions, bint in_bytes, bint is_wide
) except -1:
    cdef Barcode* barcode = &picture.barcode
    barcode.in_bytes, barcode.is_wide = in_bytes, is_wide
    picture.joins_corners = False
    for dimension in range(3):
        barcode.is_wanted[dimension] = dimension in dimensions
    memset(&barcode.grid, 0, sizeof(Grid))
    barcode.spare.size = 0
    return 0


cdef int reshape(Picture* picture, Grid grid) except -1 nogil:
    cdef Barcode* barcode = &picture.barcode
    cdef size_t size = size_of(&grid)
    barcode.grid = grid
    barcode.down.resize(size)
    refill(&barcode.up, size, OUTSIDE)
    picture.bytes.clear()
    picture.reals.clear()
    if barcode.in_bytes:
        picture.bytes.resize(3 * size, 255)
        barcode.levels = &picture.bytes[2 * size]
    else:
        picture.reals.resize(2 * size, INFINITY)
        picture.keys.resize(size)
        barcode.levels = picture.keys.data()
    if grid.n_axes == 2:
        tabulate_links(barcode)
    if grid.n_axes == 3:
        barcode.stars.resize(size)
        tabulate_ways(barcode)
    return 0


cdef void copy_inside(
    Grid* grid, const coordinate* values, coordinate* bordered
) noexcept nogil:
    cdef Py_ssize_t i, row, width = grid.shape[2], sign = -1 if grid.mirror else 1
    cdef Py_ssize_t step = sign * grid.source[2]
    cdef const coordinate* source
    cdef coordinate* target
    for row in range(grid.shape[0] * grid.shape[1]):
        source = values + grid.mirror + sign * row * grid.source[1]
        target = bordered + row_start(grid, <int>row)
        if step == 1:
            copy(source, source + width, target)
        elif step == -1:
            reverse_copy(source + 1 - width, source + 1, target)
        else:
            for i in range(width):
                target[i] = source[i * step]


cdef void copy_axes(
    Picture* picture, const coordinate* x, const coordinate* y, coordinate* bordered
) noexcept nogil:
    """Copy x and y inside the border, backwards if they tend to fall along the array.

    Ties are broken by index, so a falling slope would have minima all along each of its
    plateaus.
    """
    cdef Grid* grid = &picture.barcode.grid
    cdef int i, first = 0, last = grid.shape[0] * grid.shape[1] * grid.shape[2] - 1
    cdef double fall = 0
    for i in range(3 - grid.n_axes, 3 if picture.joins_corners else 0):
        first += grid.source[i]
    cdef int width = grid.shape[2] - 2 * picture.joins_corners
    for i in range(first, first + width if grid.n_axes > 1 else 0):
        fall += <double>x[i] - x[last - i] + y[i] - y[last - i]
    if picture.joins_corners:  # whose levels will be negated
        fall = -fall
    grid.mirror = last if fall > 0 else 0
    copy_inside(grid, x, bordered)
    copy_inside(grid, y, bordered + size_of(grid))


cdef int load_picture(
    Picture* picture, const int* shape, const void* x, const void* y
) except -1 nogil:
    """`shape` has three sides. x and y are in C order; finite, or bytes below 255."""
    cdef Grid* grid = &picture.barcode.grid
    cdef Grid given
    shape_grid(&given, shape)
    given.mirror = grid.mirror
    if memcmp(&given, grid, sizeof(Grid)):
        reshape(picture, given)
    if picture.barcode.in_bytes:
        copy_axes(picture, <uint8_t*>x, <uint8_t*>y, <uint8_t*>picture.bytes.data())
    else:
        copy_axes(picture, <double*>x, <double*>y, picture.reals.data())
    return 0


cdef inline void cut_bytes(
    const uint8_t* moved,
    const uint8_t* kept,
    uint8_t shift,
    uint8_t cap,
    size_t n,
    Flags levels,
) noexcept nogil:
    """Set each level to max(moved - shift, kept), stored as a signed byte.

    No worm reaches `cap`, so higher levels are lowered to it, which removes their
    saddles. The border keeps its level.
    """
    cdef uint8_t step
    cdef size_t i
    for i in range(n):
        step = min(max(<uint8_t>(max(moved[i], shift) - shift), kept[i]), cap)
        levels[i] = (step | -(kept[i] == 255)) ^ 128


cdef int cut_along_diagonal(void* state) except -1 nogil:
    """A level is the greater of x and y, as seen from the picture's point."""
    cdef Picture* picture = <Picture*>state
    cdef size_t i, n = size_of(&picture.barcode.grid)
    cdef uint8_t* steps = picture.bytes.data()
    cdef uint8_t cap = <uint8_t>min(2 * (picture.barcode.last + 128) + 2, 254)
    cdef double* reals = picture.reals.data()
    cdef int64_t* keys = picture.keys.data()
    cdef double x = picture.x, y = picture.y
    if not picture.barcode.in_bytes:
        for i in range(n):
            keys[i] = key_of(max(reals[i] - x, reals[n + i] - y))
    elif y == 0:
        cut_bytes(steps, steps + n, <uint8_t>x, cap, n, steps + 2 * n)
    else:
        cut_bytes(steps + n, steps, <uint8_t>y, cap, n, steps + 2 * n)
    return 0


cdef int pair_pixels(Barcode* barcode, const level* g) except -1 nogil:
    if barcode.grid.n_axes == 1:
        return find_series_bars(barcode, g)
    if barcode.grid.n_axes == 2:
        return find_image_bars(barcode, g)
    find_volume_bars(barcode, g)
    if barcode.is_wanted[1] and has_early_loop(barcode, g):
        find_tunnels(barcode, g)
    return 0


cdef void negate_levels(level* g, size_t n) noexcept nogil:
    """Reverse their order, except that the border stays above all."""
    cdef size_t i
    for i in range(n):
        if level is int8_t:
            g[i] = -2 - g[i]  # 127 wraps around to itself
        elif g[i] != key_of(INFINITY):
            g[i] = ~g[i]


cdef int pair_by_duality(Barcode* barcode, level* g) except -1 nogil:
    """The bars of pixels that join by corners (Bleile et al. 2022).

    What has not yet entered joins by sides, and the outermost pixels join it to the
    outside. So with n axes, its bars in dimension q are ours in n - 1 - q, backwards.
    """
    cdef int q, top = barcode.grid.n_axes - 1
    cdef bint* is_wanted = barcode.is_wanted
    cdef Bars* bars = barcode.bars
    cdef size_t i
    barcode.last = INT64_MAX
    is_wanted[0], is_wanted[top] = is_wanted[top], is_wanted[0]
    negate_levels(g, size_of(&barcode.grid))
    pair_pixels(barcode, g)
    negate_levels(g, size_of(&barcode.grid))
    is_wanted[0], is_wanted[top] = is_wanted[top], is_wanted[0]
    bars[0].size -= 1  # the outside
    bars[0].items.swap(bars[top].items)
    bars[0].size, bars[top].size = bars[top].size, bars[0].size
    for q in range(top + 1):
        for i in range(bars[q].size):
            bars[q].items[i] = Bar(bars[q].items[i].death, bars[q].items[i].birth)
    return 0


cdef int find_bars(
    Picture* picture, const Request* request, int diagonal
) except -1 nogil:
    """Compute the barcode of one diagonal.

    If x and y are bytes, the centres must be within their range.
    """
    cdef const int* start = &request.diagonals.start[diagonal]
    cdef int dimension, slot, center = request.diagonals.centers[start[0]]
    cdef Barcode* barcode = &picture.barcode
    cdef double x = request.x[center], y = request.y[center], last = -INFINITY
    # In bytes one axis stays as it is, so that the border keeps its level.
    cdef double shift = min(x, y) if barcode.in_bytes else 0
    poll()
    picture.x, picture.y = x - shift, y - shift
    for slot in range(start[0], start[1]):
        center = request.diagonals.centers[slot]
        last = max(last, request.x[center] - picture.x, request.y[center] - picture.y)
    barcode.last = <int64_t>last - 128 if barcode.in_bytes else key_of(last)
    vectorized_if(barcode.is_wide, cut_along_diagonal, picture)
    barcode.end = 0
    barcode.edges.size = barcode.squares.size = 0
    for dimension in range(3):
        barcode.bars[dimension].size = 0
    if picture.joins_corners and barcode.grid.n_axes > 1:
        if barcode.in_bytes:
            return pair_by_duality(barcode, <int8_t*>barcode.levels)
        return pair_by_duality(barcode, <int64_t*>barcode.levels)
    if barcode.in_bytes:
        return pair_pixels(barcode, <int8_t*>barcode.levels)
    return pair_pixels(barcode, <int64_t*>barcode.levels)
