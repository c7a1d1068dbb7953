"""Sparse matrices over Z/2, and their reduction column by column.

The pivot of a column is its last non-zero row. `Column` follows the design of the
bit-tree pivot column in PHAT: Bauer, Kerber, Reininghaus and Wagner, "PHAT - Persistent
Homology Algorithms Toolbox", J. Symbolic Computation 78, 2017.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .interrupt cimport poll_at


cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int highest_bit(unsigned long long word) {
        unsigned long index;
        _BitScanReverse64(&index, word);
        return (int)index;
    }
    static inline int lowest_bit(unsigned long long word) {
        unsigned long index;
        _BitScanForward64(&index, word);
        return (int)index;
    }
    #else
    #define highest_bit(word) (63 - __builtin_clzll(word))
    #define lowest_bit(word) __builtin_ctzll(word)
    #endif
    """
    int highest_bit(uint64_t word) noexcept nogil
    int lowest_bit(uint64_t word) noexcept nogil


cdef struct Matrix:
    vector[size_t] start  # column j is rows[start[j]:start[j + 1]]
    vector[int] rows


# The one column that is being reduced. It is a 64-ary tree of bits, so that flipping an
# entry takes constant time, and finding the pivot nearly so.
cdef struct Column:
    vector[uint64_t] entries  # one bit for each row
    vector[uint64_t] words    # one bit for each word of `entries` that may be non-zero
    vector[uint64_t] pages    # the same for `words`


cdef struct Reduction:
    Column column
    Matrix reduced     # the non-zero columns so far, each without its pivot
    size_t n_additions
    vector[int] owner  # by row: the column of `reduced` with this pivot, or -1


cdef inline int refill(vector[int]* items, size_t size, int value) except -1 nogil:
    # Cython's vector.assign would not turn bad_alloc into MemoryError.
    items.clear()
    items.resize(size, value)
    return 0


cdef inline int clear_matrix(Matrix* matrix) except -1 nogil:
    matrix.rows.clear()
    matrix.start.clear()
    return end_column(matrix)


cdef inline int end_column(Matrix* matrix) except -1 nogil:
    matrix.start.push_back(matrix.rows.size())
    return 0


cdef inline int drop_entries(
    Matrix* matrix, const vector[int]& is_dropped
) except -1 nogil:
    """Empty these rows."""
    cdef size_t i, j, begin = 0, n_entries = 0
    for j in range(1, matrix.start.size()):
        for i in range(begin, matrix.start[j]):
            matrix.rows[n_entries] = matrix.rows[i]
            n_entries += not is_dropped[matrix.rows[i]]
        begin, matrix.start[j] = matrix.start[j], n_entries
    matrix.rows.resize(n_entries)
    return 0


cdef inline int make_room(Column* column, size_t n_rows) except -1 nogil:
    """Resize the column, which must be zero, to hold `n_rows` rows."""
    column.entries.resize((n_rows >> 6) + 1)
    column.words.resize((n_rows >> 12) + 1)
    column.pages.resize((n_rows >> 18) + 1)
    return 0


cdef inline uint64_t bit(int index) noexcept nogil:
    return <uint64_t>1 << (index & 63)


cdef inline void flip(Column* column, int row) noexcept nogil:
    column.entries[row >> 6] ^= bit(row)
    column.words[row >> 12] |= bit(row >> 6)
    column.pages[row >> 18] |= bit(row >> 12)


cdef inline void add_column(Column* column, Matrix* matrix, int j) noexcept nogil:
    cdef size_t i
    for i in range(matrix.start[j], matrix.start[j + 1]):
        flip(column, matrix.rows[i])


cdef inline int pop_pivot(Column* column) noexcept nogil:
    """Remove the last entry and return its row, or -1 if the column is zero."""
    cdef int page = <int>column.pages.size() - 1
    cdef int word, entry, row
    while page >= 0:
        if column.pages[page] == 0:
            page -= 1
            continue
        word = page << 6 | highest_bit(column.pages[page])
        while column.words[word]:
            entry = word << 6 | highest_bit(column.words[word])
            if column.entries[entry]:
                row = entry << 6 | highest_bit(column.entries[entry])
                column.entries[entry] ^= bit(row)
                return row
            column.words[word] ^= bit(entry)
        column.pages[page] ^= bit(word)
    return -1


cdef inline int drain(Column* column, vector[int]* rows) except -1 nogil:
    """Append the entries to `rows`, last first, leaving the column zero."""
    cdef int row = pop_pivot(column)
    while row >= 0:
        rows.push_back(row)
        row = pop_pivot(column)
    return 0


cdef inline int begin_reduction(Reduction* reduction, size_t n_rows) except -1 nogil:
    reduction.n_additions = 0
    make_room(&reduction.column, n_rows)
    refill(&reduction.owner, n_rows, -1)
    return clear_matrix(&reduction.reduced)


cdef inline int add_reduced(Reduction* reduction, int j) except -1 nogil:
    add_column(&reduction.column, &reduction.reduced, j)
    reduction.n_additions += 1
    return poll_at(reduction.n_additions)


cdef inline int add_entry(Reduction* reduction, int row) except -1 nogil:
    """Extend the next column by a row that it does not have yet."""
    reduction.reduced.rows.push_back(row)
    return 0


cdef inline int reduce_column(Reduction* reduction) except -2 nogil:
    """Reduce the next column by those before, and keep it. Return its pivot, or -1."""
    cdef vector[int]* rows = &reduction.reduced.rows
    cdef size_t i, first = reduction.reduced.start.back()
    cdef int pivot, row
    if rows.size() == first:
        return -1
    pivot = rows.back()
    rows.pop_back()
    for i in range(first, rows.size()):
        row = rows[0][i]
        rows[0][i], pivot = min(row, pivot), max(row, pivot)

    # Most columns are reduced as they come, and never enter the tree of bits.
    if reduction.owner[pivot] >= 0:
        for i in range(first, rows.size()):
            flip(&reduction.column, rows[0][i])
        rows.resize(first)
        while reduction.owner[pivot] >= 0:
            add_reduced(reduction, reduction.owner[pivot])
            pivot = pop_pivot(&reduction.column)
            if pivot < 0:
                return -1
        drain(&reduction.column, rows)
    reduction.owner[pivot] = <int>reduction.reduced.start.size() - 1
    end_column(&reduction.reduced)
    return pivot
