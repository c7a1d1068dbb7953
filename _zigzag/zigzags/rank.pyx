"""Generalized ranks, from the zigzag along an interval's boundary.

The rank is the number of bars that span that zigzag (Dey, Kim and Memoli 2022).
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from ..structures.complex cimport Complex, Grade, cell_grade
from ..structures.interrupt cimport poll
from ..structures.views cimport view_complex
from .barcode cimport Bar, barcode

# A sort key and an operation. Within one step, faces are inserted before their cofaces
# and deleted after them.
ctypedef pair[int64_t, int] Event


cdef int staircase(
    const vector[Point]& corners, bint by_joins, vector[Point]* path
) except -1 nogil:
    """The corners, with the join or the meet of each two between them."""
    cdef size_t i
    for i in range(corners.size()):
        if i > 0 and by_joins:
            path.push_back(Point(corners[i].x, corners[i - 1].y))
        elif i > 0:
            path.push_back(Point(corners[i - 1].x, corners[i].y))
        path.push_back(corners[i])
    return 0


cdef pair[int, int] stretch(const vector[Point]& path, Grade grade) noexcept nogil:
    """The points [first, last) of a staircase that lie at or above `grade`."""
    cdef int low = 0, high = <int>path.size(), middle, first
    while low < high:
        middle = (low + high) // 2
        if path[middle].x < grade.x:
            low = middle + 1
        else:
            high = middle
    first, high = low, <int>path.size()
    while low < high:
        middle = (low + high) // 2
        if path[middle].y >= grade.y:
            low = middle + 1
        else:
            high = middle
    return pair[int, int](first, low)


cdef inline Event event(int step, int dimension, int operation) noexcept nogil:
    cdef int rank = dimension if operation >= 0 else -dimension
    return Event((<int64_t>step << 16) + rank, operation)


cdef int generalized_ranks(
    const Complex* K, Interval* interval, int max_dimension, vector[int]* ranks
) except -1 nogil:
    cdef vector[Point] lower, upper
    cdef vector[Event] events
    cdef vector[int] operations
    cdef vector[Bar] bars
    cdef pair[int, int] below, above
    cdef int cell, dimension, turn, n_initial = 0
    cdef bint stays
    cdef size_t i

    # The walk goes up the lower staircase, turns, and goes down the upper one.
    staircase(interval.minimal, True, &lower)
    staircase(interval.maximal, False, &upper)
    turn = <int>lower.size()
    for cell in range(K.n_cells):
        dimension = K.dimensions[cell]
        if dimension > max_dimension + 1:
            continue
        below = stretch(lower, cell_grade(K, cell))
        above = stretch(upper, cell_grade(K, cell))
        stays = below.first == 0 and below.second > 0
        if below.first < below.second:
            n_initial += below.second == turn
            events.push_back(event(turn - below.second, dimension, cell))
            if not stays:
                events.push_back(event(turn - below.first, dimension, ~cell))
        if above.first < above.second:
            if not stays:
                events.push_back(event(turn + above.first, dimension, cell))
            if above.second < <int>upper.size():
                events.push_back(event(turn + above.second, dimension, ~cell))
    poll()
    sort(events.begin(), events.end())
    for i in range(events.size()):
        operations.push_back(events[i].second)

    barcode(K, operations, &bars)
    refill(ranks, max_dimension + 1, 0)
    for i in range(bars.size()):
        if (
            bars[i].dimension <= max_dimension
            and bars[i].birth <= n_initial
            and bars[i].death == <int>operations.size()
        ):
            ranks[0][bars[i].dimension] += 1
    return 0


def interval_rank(
    cells,
    const double[:, ::1] minimal,
    const double[:, ::1] maximal,
    int dimension,
):
    """The generalized rank over the interval with exactly these corners."""
    cdef Complex K
    cdef Interval interval
    cdef vector[int] ranks
    cdef Py_ssize_t i
    view_complex(cells, &K)
    with nogil:
        for i in range(minimal.shape[0]):
            interval.minimal.push_back(Point(minimal[i, 0], minimal[i, 1]))
        for i in range(maximal.shape[0]):
            interval.maximal.push_back(Point(maximal[i, 0], maximal[i, 1]))
        generalized_ranks(&K, &interval, dimension, &ranks)
    return ranks[dimension]
