"""The simplices of a triangulation, in gudhi's order.

A simplex is a word whose letters are its sorted vertices. The order is lexicographic,
except that a word comes after the longer words that begin with it. Few words share a
first vertex, so a face is quickly looked up among them.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport copy, sort
from libcpp.vector cimport vector

from ..structures.interrupt cimport poll_at
from .triangulation cimport INFINITE, Cell, Triangulation

# The vertices of a simplex after its first, in 21 bits each, and then `NO_VERTEX`.
ctypedef uint64_t Tail
cdef enum:
    BITS = 21
    NO_VERTEX = (1 << 21) - 1
    FEW = 48  # up to this many tails are sorted by counting those below each


cdef struct Word:
    int64_t first
    Tail tail


cdef struct Dictionary:
    vector[size_t] start  # the words that begin with v are tails[start[v]:start[v + 1]]
    vector[Tail] tails


cdef inline Word spell(int a, int b, int c, int d) noexcept nogil:
    return Word(a, <Tail>b << 2 * BITS | <Tail>c << BITS | <Tail>d)


cdef inline int letter(Tail tail, int i) noexcept nogil:
    """Vertex i of the simplex, from 1 to 3."""
    return <int>(tail >> (3 - i) * BITS & NO_VERTEX)


cdef inline int dimension_of(Tail tail) noexcept nogil:
    cdef int i, dimension = 0
    for i in range(1, 4):
        dimension += letter(tail, i) != NO_VERTEX
    return dimension


cdef inline Word sorted_word(int a, int b, int c, int d) noexcept nogil:
    a, b = min(a, b), max(a, b)
    c, d = min(c, d), max(c, d)
    a, c = min(a, c), max(a, c)
    b, d = min(b, d), max(b, d)
    return spell(a, min(b, c), max(b, c), d)


cdef inline bint is_inner(Cell* cell, int size) noexcept nogil:
    cdef int i, lowest = 0
    for i in range(size):
        lowest = min(lowest, cell.vertices[i])
    return lowest != INFINITE


cdef inline int gather_words(Triangulation* T, vector[Word]* words) except -1 nogil:
    """List each simplex once, except that in 3D an edge comes once for each cell."""
    cdef int index, i, j, size = T.dimension + 1
    cdef int[4] own
    cdef Cell* cell
    for i in range(<int>T.cell_at.size()):
        words.push_back(spell(i, NO_VERTEX, NO_VERTEX, NO_VERTEX))
    for index in range(<int>T.cells.size()):
        poll_at(index)
        cell = &T.cells[index]
        if cell.is_gone or not is_inner(cell, size):
            continue
        for i in range(4):
            own[i] = cell.vertices[i] if i < size else NO_VERTEX
        words.push_back(sorted_word(own[0], own[1], own[2], own[3]))
        for i in range(size if size > 2 else 0):
            j = cell.neighbors[i]
            if index < j or not is_inner(&T.cells[j], size):
                words.push_back(
                    sorted_word(own[i ^ 1], own[i ^ 2], own[i ^ 3], NO_VERTEX)
                )
        for i in range(size if size > 3 else 0):
            for j in range(i):
                words.push_back(sorted_word(own[i], own[j], NO_VERTEX, NO_VERTEX))
    return 0


cdef inline void sort_distinct(Tail* tails, size_t size) noexcept nogil:
    cdef Tail[FEW] given
    cdef size_t i, j, rank
    if size > FEW:
        sort(tails, tails + size)
        return
    copy(tails, tails + size, &given[0])
    for i in range(size):
        rank = 0
        for j in range(size):
            rank += given[j] < given[i]
        tails[rank] = given[i]


cdef inline int list_simplices(Triangulation* T, Dictionary* found) except -1 nogil:
    cdef int first, slot, n_points = <int>T.cell_at.size()
    cdef size_t i, begin = 0, end, n_kept = 0
    cdef vector[int] joined_to  # by vertex: the last one whose edge to it was kept
    cdef vector[Word] words
    cdef Tail* tails
    cdef Tail tail
    cdef Word word
    words.reserve(n_points + (10 if T.dimension == 3 else 3) * T.cells.size())
    gather_words(T, &words)
    found.start.resize(<size_t>n_points + 2)
    for word in words:
        found.start[word.first + 2] += 1
    for first in range(n_points):
        found.start[first + 2] += found.start[first + 1]
    found.tails.resize(words.size())
    tails = found.tails.data()
    for i in range(words.size()):
        poll_at(i)
        tails[found.start[words[i].first + 1]] = words[i].tail
        found.start[words[i].first + 1] += 1
    found.start.pop_back()

    joined_to.resize(<size_t>n_points + 1, -1)
    for first in range(n_points):
        poll_at(first)
        end = found.start[first + 1]
        for i in range(begin, end):
            tail = tails[n_kept] = tails[i]
            # Only edges can repeat. Others use the spare slot, which is always reset.
            slot = letter(tail, 1) if dimension_of(tail) == 1 else n_points
            n_kept += joined_to[slot] != first
            joined_to[slot], joined_to[n_points] = first, -1
        sort_distinct(tails + found.start[first], n_kept - found.start[first])
        begin, found.start[first + 1] = end, n_kept
    found.tails.resize(n_kept)
    return 0


cdef inline int look_up(Dictionary* simplices, Word word) noexcept nogil:
    """The index of a simplex, by a binary search with no branch on the comparisons."""
    cdef size_t half, low = simplices.start[word.first]
    cdef size_t size = simplices.start[word.first + 1] - low
    while size > 1:
        half = size // 2
        low += half * (simplices.tails[low + half] <= word.tail)
        size -= half
    return <int>low


cdef inline int write_simplices(
    Dictionary* simplices, int64_t* vertices, int* faces
) except -1 nogil:
    cdef int a, b, c, d
    cdef size_t i
    for a in range(<int>simplices.start.size() - 1):
        for i in range(simplices.start[a], simplices.start[a + 1]):
            poll_at(i)
            b = letter(simplices.tails[i], 1)
            c = letter(simplices.tails[i], 2)
            d = letter(simplices.tails[i], 3)
            vertices[0] = a
            if b == NO_VERTEX:
                vertices += 1
            elif c == NO_VERTEX:
                vertices[1] = b
                faces[0] = <int>simplices.start[b + 1] - 1
                faces[1] = <int>simplices.start[a + 1] - 1
                vertices, faces = vertices + 2, faces + 2
            else:
                vertices[1], vertices[2] = b, c
                faces[0] = look_up(simplices, spell(b, c, d, NO_VERTEX))
                faces[1] = look_up(simplices, spell(a, c, d, NO_VERTEX))
                faces[2] = look_up(simplices, spell(a, b, d, NO_VERTEX))
                vertices, faces = vertices + 3, faces + 3
                if d != NO_VERTEX:
                    vertices[0] = d
                    faces[0] = look_up(simplices, spell(a, b, c, NO_VERTEX))
                    vertices, faces = vertices + 1, faces + 1
    return 0


cdef inline tuple as_arrays(Dictionary* simplices):
    """The vertices, and `(dimensions, start, faces)` as in a `Complex`."""
    import numpy as np

    cdef size_t i, n_simplices = simplices.tails.size()
    dimension_array = np.empty(n_simplices, dtype=np.intc)
    start_array = np.zeros(n_simplices + 1, dtype=np.int64)
    cdef int[::1] dimensions = dimension_array
    cdef int64_t[::1] start = start_array
    for i in range(n_simplices):
        dimensions[i] = dimension_of(simplices.tails[i])
        start[i + 1] = start[i] + dimensions[i] + (dimensions[i] > 0)
    n_faces, n_points = start[n_simplices], simplices.start.size() - 1
    vertex_array = np.empty(n_faces + n_points, dtype=np.int64)
    face_array = np.empty(n_faces, dtype=np.intc)
    cdef int64_t[::1] vertices = vertex_array
    cdef int[::1] faces = face_array
    with nogil:
        write_simplices(simplices, &vertices[0], &faces[0])
    return vertex_array, (dimension_array, start_array, face_array)
