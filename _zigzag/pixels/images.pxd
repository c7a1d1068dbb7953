"""H0 and H1 of an image.

A pixel's link has a bit for each of its eight neighbours that is lower, clockwise
from the north. Lower pixels touch along the axes, and higher ones diagonally too. So
the link falls into as many lower arcs as higher ones, and with n of each the pixel
has n - 1 saddles. Each of those joins two components, or else parts two holes.
"""

from libc.stdint cimport int8_t, int64_t

from ..structures.dispatch cimport Flags, Indices, vectorized_if
from .basins cimport find_components, has_early_loop, merge_basins
from .grid cimport (
    Barcode,
    Saddle,
    Sides,
    level,
    list_marked,
    make_saddle,
    next_chunk,
    room_for_saddles,
    try_higher,
    try_lower,
)


cdef inline void tabulate_links(Barcode* barcode) noexcept nogil:
    """Fill the tables of sides for all 256 links.

    Saddle j of a link, counted from 1, has the kind 4 * link + j. The entry at 4 * link
    holds the number of saddles.
    """
    cdef int w = barcode.grid.stride[1], link, way, j, n_arcs
    cdef int[8] around = [-w, 1 - w, 1, w + 1, w, w - 1, -1, -w - 1]
    cdef int lower[4]
    cdef int higher[4]  # a neighbour just before each lower arc
    for link in range(256):
        n_arcs = 0
        for way in range(0, 8, 2):
            j = way + 7 if not link >> (way + 7 & 7) & 1 else way + 6
            if link >> way & 1 and not link >> (j & 7) & 1:
                lower[n_arcs], higher[n_arcs] = around[way], around[j & 7]
                n_arcs += 1
        barcode.lower_sides[4 * link].first = n_arcs - 1
        for j in range(1, n_arcs):
            barcode.lower_sides[4 * link + j] = Sides(lower[0], lower[j])
            barcode.upper_sides[4 * link + j] = Sides(
                higher[j], higher[(j + 1) % n_arcs]
            )


cdef inline int pixel_at(int corner, level way, short w) noexcept nogil:
    """The pixel of a 3 x 3 box that a way names: 4 times its row, plus its column."""
    return corner + <short>((way >> 2) * (w - 4) + way)


cdef inline void read_links(
    const level* g, short w, int begin, int n, Flags links, Flags marks, Indices down
) noexcept nogil:
    """Find each pixel's link, whether it has saddles, and its lowest neighbour.

    The outputs are indexed within the chunk. True is -1 here, as in vector comparisons.
    """
    cdef level north, north_east, east, south_east, south, south_west, west, north_west
    cdef level own, best, way
    cdef int corner = begin - w - 1
    cdef const level* above = g + corner
    cdef const level* beside = above + w
    cdef const level* below = beside + w
    cdef Py_ssize_t i
    for i in range(n):
        own = beside[i + 1]
        north_west, north = -(above[i] <= own), -(above[i + 1] <= own)
        north_east, west = -(above[i + 2] <= own), -(beside[i] <= own)
        east, south_west = -(beside[i + 2] < own), -(below[i] < own)
        south, south_east = -(below[i + 1] < own), -(below[i + 2] < own)
        links[i] = (
            north & 1 | north_east & 2 | east & 4 | south_east & 8
            | south & 16 | south_west & 32 | west & 64 | north_west & 128
        )
        marks[i] = <level>(
            (north & ~(west & north_west))
            + (east & ~(north & north_east))
            + (south & ~(east & south_east))
            + (west & ~(south & south_west))
        ) < -1
        best, way = above[i + 1], 1
        try_lower(beside[i], 4, &best, &way)
        try_lower(own, 5, &best, &way)
        try_lower(beside[i + 2], 6, &best, &way)
        try_lower(below[i + 1], 9, &best, &way)
        down[i] = pixel_at(corner, way, w)
        corner += 1


cdef inline void point_up(
    const level* g, short w, int begin, int n, Indices up
) noexcept nogil:
    cdef int row, column, corner = begin - w - 1
    cdef const level* box = g + corner
    cdef level best, way
    cdef Py_ssize_t i
    for i in range(n):
        best, way = box[i], 0
        for row in range(3):
            for column in range(3):
                try_higher(box[i + row * w + column], 4 * row + column, &best, &way)
        up[i] = pixel_at(corner, way, w)
        corner += 1


cdef inline int classify_pixels(void* state) except -1 nogil:
    cdef Barcode* own = <Barcode*>state
    cdef short w = <short>own.grid.stride[1]
    cdef int begin = own.begin, n = own.end - begin
    cdef int* down = &own.down[begin]
    if own.in_bytes:
        read_links(<int8_t*>own.levels, w, begin, n, own.links, own.marks, down)
    else:
        read_links(<int64_t*>own.levels, w, begin, n, own.links, own.marks, down)
    return 0


cdef inline int point_pixels_up(void* state) except -1 nogil:
    cdef Barcode* own = <Barcode*>state
    cdef short w = <short>own.grid.stride[1]
    cdef int begin = own.begin, n = own.end - begin
    if own.in_bytes:
        point_up(<int8_t*>own.levels, w, begin, n, &own.up[begin])
    else:
        point_up(<int64_t*>own.levels, w, begin, n, &own.up[begin])
    return 0


cdef inline int list_saddles(Barcode* barcode, const level* g) except -1 nogil:
    """Append the chunk's saddles to `edges`.

    To avoid a branch, three are written for each marked pixel, and only its real ones
    are counted.
    """
    cdef int i, j, pixel, kind, n_marked = list_marked(barcode), n = 0
    cdef Saddle* saddles = room_for_saddles(&barcode.edges, 3 * n_marked)
    cdef Saddle saddle
    for i in range(n_marked):
        pixel = barcode.begin + barcode.marked[i]
        kind = 4 * barcode.links[barcode.marked[i]]
        saddle = make_saddle(pixel, g[pixel], kind)
        for j in range(3):
            saddles[n + j] = saddle + (<Saddle>(1 + j) << 32)
        n += barcode.lower_sides[kind].first
    barcode.edges.size += n
    return 0


cdef inline int find_image_bars(Barcode* barcode, const level* g) except -1 nogil:
    while next_chunk(barcode):
        vectorized_if(barcode.is_wide, classify_pixels, barcode)
        list_saddles(barcode, g)
    find_components(barcode, g)
    if barcode.is_wanted[1] and has_early_loop(barcode, g):
        while next_chunk(barcode):
            vectorized_if(barcode.is_wide, point_pixels_up, barcode)
        merge_basins(barcode, g, &barcode.loops, False, &barcode.bars[1], &barcode.caps)
    return 0
