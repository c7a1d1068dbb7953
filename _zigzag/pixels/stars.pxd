"""A table of every lower star that a voxel can have, with its cells paired in advance.

A way is the index of one of the 27 voxels of a 3 x 3 x 3 box, in C order. It also names
the cell that this voxel spans with the middle one, so a star is a mask of 27 bits. The
pairs form a discrete gradient (Robins, Wood and Sheppard 2011), and the edges and
squares left unpaired are the saddles.
"""

from libc.stdint cimport uint16_t, uint32_t
from libcpp.vector cimport vector

cdef enum:
    MIDDLE = 13
    SLOT_BITS = 16
    MOST_SADDLES = 7  # of one dimension: squares, if only the corners are higher


# `edges` and `squares` hold the kinds of the saddles. A kind is three ways of 5 bits
# each: from the low bits up, those to the saddle's two sides and that of the saddle
# itself.
cdef struct Star:
    uint32_t cells
    unsigned char n_edges
    unsigned char n_squares
    unsigned char descent  # the edge that cancels the voxel; MIDDLE at a minimum
    uint16_t edges[MOST_SADDLES]
    uint16_t squares[MOST_SADDLES]
    # By edge: the other edge of the square that cancels it, or MIDDLE if none does.
    unsigned char sideways[27]


cdef struct Stars:
    vector[Star] items
    uint16_t slots[1 << SLOT_BITS]  # a hash table; 0 is empty, or a minimum's star


cdef inline int way_along(int axis) noexcept nogil:
    return 9 if axis == 0 else 3 if axis == 1 else 1


cdef inline int move_along(int way, int axis) noexcept nogil:
    """The way's offset along one axis: -1, 0 or 1."""
    return way // way_along(axis) % 3 - 1


cdef inline uint32_t close_along(
    uint32_t cells, uint32_t middle_layer, int step
) noexcept nogil:
    """Drop each cell whose face in the middle layer across one axis is missing."""
    cdef uint32_t faces = cells & middle_layer
    return cells & (faces | faces << step | faces >> step)


cdef inline uint32_t star_among(uint32_t voxels) noexcept nogil:
    """The cells that the middle voxel spans with these others."""
    cdef uint32_t cells = close_along(voxels | 1 << MIDDLE, 0o222222222, 1)
    return close_along(close_along(cells, 0o070070070, 3), 0o000777000, 9)


cdef inline uint32_t first_slot(uint32_t cells) noexcept nogil:
    return cells * 0x9E3779B1U >> (32 - SLOT_BITS)


cdef inline int find_star(Stars* stars, uint32_t cells) noexcept nogil:
    cdef uint16_t slot = <uint16_t>first_slot(cells)
    while stars.items[stars.slots[slot]].cells != cells:
        slot += 1
    return stars.slots[slot]


cdef Stars* all_stars() noexcept nogil
