"""H0 of a series, by a stack over its turning points."""

from libc.stdint cimport int8_t, int64_t

from ..structures.dispatch cimport Flags, vectorized_if
from .grid cimport (
    OUTSIDE,
    Bar,
    Barcode,
    Bars,
    can_matter,
    level,
    list_marked,
    next_chunk,
    room_for_bars,
)


cdef inline void mark_turns(const level* g, int n, Flags marks) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        marks[i] = (g[i - 1] <= g[i]) != (g[i] <= g[i + 1])


cdef inline int classify_steps(void* state) except -1 nogil:
    cdef Barcode* barcode = <Barcode*>state
    cdef int begin = barcode.begin, n = barcode.end - begin
    if barcode.in_bytes:
        mark_turns(<int8_t*>barcode.levels + begin, n, barcode.marks)
    else:
        mark_turns(<int64_t*>barcode.levels + begin, n, barcode.marks)
    return 0


cdef inline int find_series_bars(Barcode* barcode, const level* g) except -1 nogil:
    """The stack holds pairs of a minimum and the peak after it, with falling peaks."""
    cdef Bars* bars = &barcode.bars[0]
    cdef int* turns = barcode.down.data()
    cdef int* stack = barcode.up.data()
    cdef int i, lowest, left, younger, peak, n_turns = 0, depth = 0, n_bars = 0
    while next_chunk(barcode):
        vectorized_if(barcode.is_wide, classify_steps, barcode)
        for i in range(list_marked(barcode)):
            turns[n_turns] = barcode.begin + barcode.marked[i]
            n_turns += 1
    turns[n_turns] = OUTSIDE  # the last peak, which is above all
    cdef Bar* found = room_for_bars(bars, n_turns // 2 + 1)
    for i in range(0, n_turns, 2):
        lowest, peak = turns[i], turns[i + 1]
        while depth and g[stack[depth - 1]] <= g[peak]:
            depth -= 2
            left = stack[depth]
            younger = left ^ ((left ^ lowest) & -(g[left] <= g[lowest]))
            lowest ^= left ^ younger
            found[n_bars] = Bar(younger, stack[depth + 1])
            n_bars += can_matter(g[younger], g[stack[depth + 1]])
        stack[depth], stack[depth + 1] = lowest, peak
        depth += 2
    found[n_bars] = Bar(stack[0], OUTSIDE)
    bars.size = n_bars + 1
    return 0
