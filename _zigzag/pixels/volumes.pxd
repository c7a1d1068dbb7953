"""H0 and H2 of a volume, from the saddles in the table of stars."""

from libc.stdint cimport int8_t, int64_t, uint16_t

from ..structures.dispatch cimport Indices, vectorized_if
from .basins cimport find_components, merge_basins, sort_saddles
from .grid cimport (
    CHUNK,
    Barcode,
    Grid,
    Saddle,
    Sides,
    border_level,
    level,
    make_saddle,
    next_chunk,
    room_for_saddles,
    try_higher,
)
from .stars cimport (
    MOST_SADDLES,
    Star,
    Stars,
    all_stars,
    find_star,
    move_along,
    star_among,
)


cdef inline int offset_of(const Grid* grid, int way) noexcept nogil:
    cdef int axis, offset = 0
    for axis in range(3):
        offset += move_along(way, axis) * grid.stride[axis]
    return offset


cdef inline void tabulate_ways(Barcode* barcode) noexcept nogil:
    cdef int first, second
    for first in range(27):
        for second in range(27):
            barcode.lower_sides[first | second << 5] = Sides(
                offset_of(&barcode.grid, first), offset_of(&barcode.grid, second)
            )
            barcode.upper_sides[first | second << 5] = (
                barcode.lower_sides[first | second << 5]
            )


cdef inline void read_stars(
    const level* g, int h, int w, int n, Indices stars
) noexcept nogil:
    """The border gets the star of a lone voxel, which has no saddles."""
    cdef const level* near
    cdef Py_ssize_t i
    cdef int row
    for i in range(n):
        stars[i] = (g[i - 1] <= g[i]) << 12 | (g[i + 1] < g[i]) << 14
    for row in range(4):
        near = g + (row // 3 - 1) * h + (row % 3 - 1) * w
        for i in range(n):
            stars[i] |= (
                (near[i - 1] <= g[i]) | (near[i] <= g[i]) << 1
                | (near[i + 1] <= g[i]) << 2
            ) << 3 * row
        near = g + (g - near)
        for i in range(n):
            stars[i] |= (
                (near[i - 1] < g[i]) | (near[i] < g[i]) << 1 | (near[i + 1] < g[i]) << 2
            ) << 24 - 3 * row
    for i in range(n):
        stars[i] = star_among(stars[i] & -(g[i] != border_level(g)))


cdef inline void point_up(
    const level* g, int h, int w, int begin, int n, Indices up
) noexcept nogil:
    cdef int corner = begin - h - w - 1
    cdef const level* box = g + corner
    cdef level best, way  # a way has two bits each for plane, row and column
    cdef int plane, row, column
    cdef Py_ssize_t i
    for i in range(n):
        best, way = box[i], 0
        for plane in range(3):
            for row in range(3):
                for column in range(3):
                    try_higher(
                        box[i + plane * h + row * w + column],
                        <level>(16 * plane + 4 * row + column),
                        &best,
                        &way,
                    )
        up[i] = corner + <int>(way >> 4) * h + (way >> 2 & 3) * w + (way & 3)
        corner += 1


cdef inline void classify_chunk(Barcode* barcode, const level* g) noexcept nogil:
    cdef int h = barcode.grid.stride[0], w = barcode.grid.stride[1]
    cdef int begin = barcode.begin, end = barcode.end
    read_stars(g + begin, h, w, end - begin, barcode.marked)
    if barcode.is_wanted[1] or barcode.is_wanted[2]:
        point_up(g, h, w, begin, end - begin, &barcode.up[begin])


cdef inline int classify_voxels(void* state) except -1 nogil:
    cdef Barcode* barcode = <Barcode*>state
    if barcode.in_bytes:
        classify_chunk(barcode, <int8_t*>barcode.levels)
    else:
        classify_chunk(barcode, <int64_t*>barcode.levels)
    return 0


cdef inline int list_saddles(Barcode* barcode, const level* g) except -1 nogil:
    cdef Saddle* edges = room_for_saddles(&barcode.edges, MOST_SADDLES * CHUNK)
    cdef Saddle* squares = room_for_saddles(&barcode.squares, MOST_SADDLES * CHUNK)
    cdef Stars* stars = all_stars()
    cdef Star* star
    cdef int voxel, number, j, n_edges = 0, n_squares = 0
    for voxel in range(barcode.begin, barcode.end):
        number = find_star(stars, barcode.marked[voxel - barcode.begin])
        star = &stars.items[number]
        barcode.stars[voxel] = <uint16_t>number
        barcode.down[voxel] = voxel + barcode.lower_sides[star.descent].first
        # The first is written in any case, since few stars have more.
        edges[n_edges] = make_saddle(voxel, g[voxel], star.edges[0])
        squares[n_squares] = make_saddle(voxel, g[voxel], star.squares[0])
        if star.n_edges | star.n_squares > 1:
            for j in range(1, MOST_SADDLES):
                edges[n_edges + j] = make_saddle(voxel, g[voxel], star.edges[j])
                squares[n_squares + j] = make_saddle(voxel, g[voxel], star.squares[j])
        n_edges, n_squares = n_edges + star.n_edges, n_squares + star.n_squares
    barcode.edges.size += n_edges
    barcode.squares.size += n_squares
    return 0


cdef inline int find_volume_bars(Barcode* barcode, const level* g) except -1 nogil:
    """Find the bars of H0 and H2, and leave `loops` and `caps` for tunnels.pxd."""
    while next_chunk(barcode):
        vectorized_if(barcode.is_wide, classify_voxels, barcode)
        list_saddles(barcode, g)
    find_components(barcode, g)
    if barcode.is_wanted[1] or barcode.is_wanted[2]:
        sort_saddles(barcode, g, &barcode.squares)
        merge_basins(
            barcode, g, &barcode.squares, False, &barcode.bars[2], &barcode.caps
        )
    return 0
