"""Make a `Complex` from NumPy arrays.

This is not in complex.pxd, because every module that sees a memoryview compiles its
support code.
"""

from libc.stdint cimport int64_t

from .complex cimport Complex


cdef inline int view_complex(cells, Complex* K) except -1:
    """`cells` is a tuple of the five arrays, which must outlive the view."""
    cdef const int[::1] dimensions, faces
    cdef const int64_t[::1] start
    cdef const double[:, ::1] values
    cdef const int[:, ::1] joins
    dimensions, start, faces, values, joins = cells
    K.n_cells, K.n_rows = <int>dimensions.shape[0], <int>values.shape[0]
    K.dimensions = &dimensions[0] if K.n_cells else NULL
    K.start = &start[0]
    K.faces = &faces[0] if faces.shape[0] else NULL
    K.values = &values[0, 0] if K.n_rows else NULL
    K.joins = &joins[0, 0] if joins.shape[0] else NULL
    return 0
