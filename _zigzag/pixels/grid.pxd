"""An array of pixels inside a border, and what one barcode of it needs.

A pixel is known by its index in the bordered array. Of two pixels at one level, that
with the lower index enters first.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint16_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..structures.columns cimport Matrix, Reduction, lowest_bit
from ..structures.interrupt cimport poll_at
from ..structures.sorting cimport Sorter

ctypedef fused level:
    int8_t   # a grid step minus 128, since vector comparisons are signed
    int64_t  # a double, encoded by `key_of`

cdef enum:
    OUTSIDE = 0    # a pixel of the border, which stands for all of it
    WIDEST = 16000  # a wider image is transposed, so that offsets fit in 16 bits
    CHUNK = 2048   # pixels that are classified at once, within the first-level cache


cdef struct Grid:
    int n_axes     # the axes longer than one pixel, which come last; at least 1
    int shape[3]
    int source[3]  # the strides of the array as it was given
    int mirror     # that array's last index if it is read backwards, or else 0
    int stride[3]
    int first      # the pixels lie in [first, stop), between rows of border
    int stop


cdef struct Bar:
    int birth  # a pixel
    int death  # a pixel, or OUTSIDE if it never dies


# A critical edge or square: a cell in a pixel's lower star that no other cell of that
# star cancels. From the low bits up, it has 32 bits for the pixel, 16 for its kind, and
# 8 for its grid step if levels are bytes. The kind says where in the star it lies, as
# images.pxd and stars.pxd define.
ctypedef uint64_t Saddle


# The offsets from a saddle's pixel to a neighbour in each of the two basins that it
# joins. Tables of these are indexed by the low ten bits of the saddle's kind.
cdef struct Sides:
    int first
    int second


# Only the first `size` items count, so that loops can write ahead with no branch.
cdef struct Saddles:
    vector[Saddle] items
    size_t size


cdef struct Bars:
    vector[Bar] items
    size_t size


# The bars of one diagonal and their work space, which is reused for the next diagonal.
cdef struct Barcode:
    Grid grid
    bint in_bytes
    bint is_wide        # whether to use AVX2, if the processor has it
    bint is_wanted[3]   # by dimension
    int64_t last        # the level of the diagonal's last centre
    void* levels        # of each pixel
    Bars bars[3]

    int begin           # the chunk at hand
    int end
    unsigned char marks[CHUNK]
    unsigned char links[CHUNK]
    int marked[CHUNK + 1]

    vector[int] down    # by pixel: a lower neighbour, and so on to the minimum
    vector[int] up      # the same towards a maximum, or OUTSIDE
    Sides lower_sides[1024]
    Sides upper_sides[1024]
    Saddles edges       # the critical edges
    Saddles squares     # the critical squares, in a volume
    Saddles loops       # the edges that join no two components, in order
    Saddles caps        # the squares that separate no two voids, in reverse order
    Saddles spare
    Sorter sorter

    # These serve volumes only; see tunnels.pxd.
    vector[uint16_t] stars  # by voxel: its index in the table of stars
    vector[int] flow_of     # by edge: a column of `flows`
    Matrix flows
    Reduction reduction
    vector[int] pivots      # by bar of H1 in a volume: the loop that starts it
    vector[int] stack


cdef inline int64_t key_of(double value) noexcept nogil:
    """A whole number that is ordered as the reals are."""
    cdef int64_t bits
    memcpy(&bits, &value, 8)
    return bits ^ (bits >> 63 & INT64_MAX)


cdef inline double value_of(int64_t key) noexcept nogil:
    cdef double value
    key ^= key >> 63 & INT64_MAX
    memcpy(&value, &key, 8)
    return value


cdef inline bint can_matter(level birth, level death) noexcept nogil:
    """On a grid, a bar gives a width only with a step on each side of a centre."""
    if level is int8_t:
        return death - birth > 1
    else:
        return death > birth


cdef inline Saddle make_saddle(int pixel, level own, int kind) noexcept nogil:
    cdef uint64_t step = 0
    if level is int8_t:
        step = own + 128
    return <uint64_t>pixel | <uint64_t>kind << 32 | step << 48


cdef inline int pixel_of(Saddle saddle) noexcept nogil:
    return <int>(saddle & 0x7FFFFFFF)


cdef inline int kind_of(Saddle saddle) noexcept nogil:
    return <uint16_t>(saddle >> 32)


cdef inline int step_of(Saddle saddle) noexcept nogil:
    return <int>(saddle >> 48)


cdef inline void shape_grid(Grid* grid, const int* shape) noexcept nogil:
    cdef int axis, slot, step = 1
    grid.n_axes = 0
    for axis in range(3):
        grid.shape[axis], grid.source[axis], grid.stride[axis] = 1, 1, 0
    for axis in range(2, -1, -1):
        if shape[axis] > 1 or axis == 0 == grid.n_axes:
            grid.n_axes += 1
            slot = 3 - grid.n_axes
            grid.shape[slot], grid.source[slot] = shape[axis], step
            step *= shape[axis]
    if grid.n_axes == 2 and grid.shape[2] > WIDEST:
        grid.shape[1], grid.shape[2] = grid.shape[2], grid.shape[1]
        grid.source[1], grid.source[2] = grid.source[2], grid.source[1]
    grid.first, grid.stop = 0, 1
    for axis in range(2, 2 - grid.n_axes, -1):
        grid.stride[axis] = grid.stop
        grid.first += grid.stop
        grid.stop *= grid.shape[axis] + 1  # one pixel of border serves two rows


cdef inline int size_of(const Grid* grid) noexcept nogil:
    return grid.stop + grid.first


cdef inline int flat_index(const Grid* grid, int pixel) noexcept nogil:
    """The pixel's index in the array as it was given, with no border."""
    cdef int axis, index = 0, rest = pixel - grid.first
    for axis in range(3 - grid.n_axes, 3):
        index += rest // grid.stride[axis] * grid.source[axis]
        rest %= grid.stride[axis]
    return grid.mirror - index if grid.mirror else index


cdef inline int row_start(const Grid* grid, int row) noexcept nogil:
    """The first pixel of a row. The rows of all planes are numbered in one sequence."""
    cdef int plane = row // grid.shape[1]
    return grid.first + plane * grid.stride[0] + row % grid.shape[1] * grid.stride[1]


cdef inline level border_level(const level* _) noexcept nogil:
    if level is int8_t:
        return 127
    else:
        return key_of(INFINITY)


# These two keep the lowest or highest neighbour so far, and the way to it, with no
# branch. Neighbours must be tried by increasing index, and their ways must increase.
cdef inline void try_lower(
    level other, level its_way, level* best, level* way
) noexcept nogil:
    way[0] = max(way[0], <level>(its_way & -<level>(other < best[0])))
    best[0] = min(best[0], other)


cdef inline void try_higher(
    level other, level its_way, level* best, level* way
) noexcept nogil:
    way[0] = max(way[0], <level>(its_way & -<level>(other >= best[0])))
    best[0] = max(best[0], other)


cdef inline int next_chunk(Barcode* barcode) except -1 nogil:
    """Move to the next chunk. After the last, return False and reset to the start."""
    barcode.begin = max(barcode.end, barcode.grid.first)
    barcode.end = min(barcode.begin + CHUNK, barcode.grid.stop)
    if barcode.begin == barcode.end:
        barcode.end = 0
    poll_at(barcode.begin // CHUNK)
    return barcode.end > 0


cdef inline int list_marked(Barcode* barcode) noexcept nogil:
    """List the places in the chunk whose mark is 1, and count them."""
    cdef const char* weights = "\x80\x40\x20\x10\x08\x04\x02\x01"
    cdef int i, j, n_marked = 0, length = barcode.end - barcode.begin
    cdef uint64_t gather, eight, bits
    memcpy(&gather, weights, 8)  # multiplying by it packs 8 marks into the top byte
    for i in range(length, (length + 63) & ~63):
        barcode.marks[i] = 0
    for i in range(0, length, 64):
        bits = 0
        for j in range(0, 64, 8):
            memcpy(&eight, &barcode.marks[i + j], 8)
            bits |= eight * gather >> 56 << j
        while bits:  # eight at a time, since the end of this loop is mispredicted
            for _ in range(8):
                barcode.marked[n_marked] = i + lowest_bit(bits | <uint64_t>1 << 63)
                n_marked += bits != 0
                bits &= bits - 1
    return n_marked


cdef inline Saddle* room_for_saddles(Saddles* saddles, size_t n) except NULL nogil:
    """Make room for n more saddles, and return where the first of them goes."""
    if saddles.items.size() <= saddles.size + n:
        saddles.items.resize(saddles.size + n + 1)
    return &saddles.items[saddles.size]


cdef inline Bar* room_for_bars(Bars* bars, size_t n) except NULL nogil:
    if bars.items.size() <= bars.size + n:
        bars.items.resize(bars.size + n + 1)
    return &bars.items[bars.size]
