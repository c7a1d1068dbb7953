"""Build the table of lower stars that stars.pxd describes, once, on import."""

from libc.stdint cimport uint16_t, uint32_t

cdef Stars stars
cdef int dimension_of[27]
cdef uint32_t faces_of[27]  # by cell: its facets that contain the middle voxel


cdef inline bint has(uint32_t cells, int way) noexcept:
    return cells >> way & 1


cdef inline uint16_t as_kind(int first, int second, int own) noexcept:
    return <uint16_t>(first | second << 5 | own << 10)


cdef uint32_t pair_edges(Star* star) noexcept:
    """Pair edges with squares, and return the squares used.

    In each set of edges that squares connect, one edge is left over. The first such
    edge cancels the voxel, and the others are saddles.
    """
    cdef uint32_t reached = 0, used = 0
    cdef int root, edge, other, square, i, n
    cdef int queue[6]
    for root in range(27):
        if dimension_of[root] != 1 or not has(star.cells & ~reached, root):
            continue
        if reached:
            star.edges[star.n_edges] = as_kind(star.descent, root, root)
            star.n_edges += 1
        else:
            star.descent = root
        reached |= 1 << root
        queue[0], i, n = root, 0, 1
        while i < n:
            edge, i = queue[i], i + 1
            for square in range(27):
                other = square - edge + MIDDLE
                if has(star.cells, square) and has(faces_of[square], edge):
                    if not has(reached, other):
                        reached, used = reached | 1 << other, used | 1 << square
                        star.sideways[other] = edge
                        queue[n], n = other, n + 1
    return used


cdef int higher_corner(uint32_t cells, int cube) noexcept:
    """A voxel that keeps this cube out of the star, by being above the middle one."""
    cdef int face
    for face in range(27):
        if has(faces_of[cube] & ~cells, face):
            return higher_corner(cells, face)
    return cube


cdef void pair_squares(Star* star, uint32_t squares) noexcept:
    """Cancel each cube through one of these squares, from the outside in."""
    cdef int exit_of[27]  # by cube: the higher voxel that it leads to, or -1
    cdef int way, axis, low, high
    for way in range(27):
        exit_of[way] = -1 if has(star.cells, way) else higher_corner(star.cells, way)
    if star.cells == (1 << 27) - 1:
        return  # a maximum: all squares cancel, and one cube is left
    while squares:
        for way in range(27):
            if not has(squares, way):
                continue
            axis = 0 if move_along(way, 0) == 0 else 1 if move_along(way, 1) == 0 else 2
            low, high = way - way_along(axis), way + way_along(axis)
            if (exit_of[low] < 0) != (exit_of[high] < 0):
                exit_of[low] = exit_of[high] = max(exit_of[low], exit_of[high])
            elif exit_of[low] >= 0:
                star.squares[star.n_squares] = as_kind(exit_of[low], exit_of[high], way)
                star.n_squares += 1
            else:
                continue
            squares ^= 1 << way


cdef int add_star(uint32_t cells) except -1:
    cdef uint16_t slot = <uint16_t>first_slot(cells)
    cdef uint32_t squares = 0
    cdef Star star
    cdef int way
    star.cells, star.descent, star.n_edges, star.n_squares = cells, MIDDLE, 0, 0
    for way in range(27):
        star.sideways[way] = MIDDLE
        squares |= (dimension_of[way] == 2) << way
    pair_squares(&star, cells & squares & ~pair_edges(&star))
    while stars.slots[slot]:
        slot += 1
    stars.slots[slot] = <uint16_t>stars.items.size()
    stars.items.push_back(star)
    return 0


cdef int add_stars(uint32_t cells, int rank) except -1:
    """Add this star, and every star that extends it by cells after `rank`.

    A cell's rank is 27 times its dimension plus its way, so faces come first.
    """
    cdef int later, way
    add_star(cells)
    for later in range(rank + 1, 4 * 27):
        way = later % 27
        if dimension_of[way] == later // 27 and not faces_of[way] & ~cells:
            add_stars(cells | 1 << way, later)
    return 0


cdef int tabulate() except -1:
    cdef int way, axis
    for way in range(27):
        for axis in range(3):
            if move_along(way, axis):
                dimension_of[way] += 1
                faces_of[way] |= 1 << way - move_along(way, axis) * way_along(axis)
    return add_stars(1 << MIDDLE, MIDDLE)


cdef Stars* all_stars() noexcept nogil:
    return &stars


tabulate()
