from libc.stdint cimport int64_t


# A view of arrays that Python owns.
cdef struct Complex:
    int n_simplices
    const int64_t* start  # the facets of simplex i are facets[start[i]:start[i + 1]]
    const int* facets     # a vertex has one slot here too, which is not read
    const double* grades  # x and y of each simplex


cdef inline int dimension_of(const Complex* K, int simplex) noexcept nogil:
    return <int>(K.start[simplex + 1] - K.start[simplex]) - 1
