"""The diagonal of f(N)^2, for a Chebyshev series f, as the heat kernel signature needs.

N is the normalized adjacency matrix S^(1/2) A S^(1/2), where S is the diagonal matrix
of the nodes' `shares`. It is similar to S A, which is used instead because it needs no
weights on the edges. Nodes are numbered by their places from `split_components`.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.dispatch cimport vectorized
from ..structures.interrupt cimport poll

cdef enum:
    WIDTH = 16  # columns at a time


cdef extern from *:
    """
    static inline void add_row(double* total, const double* row, int n) {
    #ifdef __GNUC__
    #pragma GCC unroll 4  // unrolled in full, GCC would not vectorize it
    #endif
        for (int i = 0; i < n; i++) total[i] += row[i];
    }
    """
    void add_row(double* total, const double* row, int n) noexcept nogil


cdef struct Columns:
    double at[WIDTH]


cdef struct Series:
    const int64_t* start
    const int* neighbors
    const double* shares
    vector[double] coefficients
    double* diagonal
    int begin  # the places of one component
    int end
    vector[Columns] last  # Clenshaw's two sums, by place less `begin`
    vector[Columns] before


cdef inline void clenshaw_step(Series* series, double factor) noexcept nogil:
    cdef Columns* last = series.last.data()
    cdef double* before
    cdef double total[WIDTH]
    cdef double share
    cdef int64_t arc
    cdef int place, i
    for place in range(series.begin, series.end):
        for i in range(WIDTH):
            total[i] = 0
        for arc in range(series.start[place], series.start[place + 1]):
            add_row(total, last[series.neighbors[arc] - series.begin].at, WIDTH)
        share = factor * series.shares[place]
        before = series.before[place - series.begin].at
        for i in range(WIDTH):
            before[i] = share * total[i] - before[i]
    series.last.swap(series.before)


cdef int sum_columns(Series* series, int first) except -1 nogil:
    cdef int i, k, place, n_columns = min(<int>WIDTH, series.end - first)
    cdef double weight
    cdef Columns norms
    for i in range(WIDTH):
        norms.at[i] = 0
    series.last.assign(series.end - series.begin, norms)
    series.before.assign(series.end - series.begin, norms)
    for k in range(<int>series.coefficients.size() - 1, -1, -1):
        if k % 16 == 0:
            poll()
        clenshaw_step(series, 2 if k else 1)
        for i in range(n_columns):
            series.last[first - series.begin + i].at[i] += series.coefficients[k]
    for place in range(series.end - series.begin):
        weight = 1 / series.shares[series.begin + place]
        for i in range(WIDTH):
            norms.at[i] += weight * series.last[place].at[i] * series.last[place].at[i]
    for i in range(n_columns):
        series.diagonal[first + i] = series.shares[first + i] * norms.at[i]
    return 0


cdef int sum_component(void* state) except -1 nogil:
    cdef Series* series = <Series*>state
    cdef int first = series.begin
    while first < series.end:
        sum_columns(series, first)
        first += WIDTH
    return 0


def fill_squared_series(
    const int64_t[::1] begins,
    const int64_t[::1] ends,
    const int64_t[::1] start,
    const int[::1] neighbors,
    const double[::1] shares,
    vector[double] coefficients,
    double[::1] diagonal,
):
    """Fill `diagonal` for each component, whose places run from its begin to its end.
    """
    cdef Series series
    cdef Py_ssize_t component
    series.start, series.neighbors = &start[0], &neighbors[0]
    series.shares, series.diagonal = &shares[0], &diagonal[0]
    with nogil:
        series.coefficients.swap(coefficients)
        for component in range(begins.shape[0]):
            series.begin, series.end = <int>begins[component], <int>ends[component]
            vectorized(sum_component, &series)
