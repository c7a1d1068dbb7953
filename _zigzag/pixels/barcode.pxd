from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from ..sweeps.request cimport Request
from .grid cimport OUTSIDE, Barcode, size_of


# Two axes on the pixels of one sample, and their barcode on one diagonal.
cdef struct Picture:
    Barcode barcode
    vector[unsigned char] bytes  # x, y and the levels on the diagonal, end to end
    vector[double] reals         # x and y, if they are not bytes
    vector[int64_t] keys         # the levels in that case, from `key_of`
    double x                     # a point of the diagonal
    double y
    bint joins_corners           # if so, its outermost pixels must never enter


cdef int begin_picture(
    Picture* picture, dimensions, bint in_bytes, bint is_wide
) except -1
cdef int load_picture(
    Picture* picture, const int* shape, const void* x, const void* y
) except -1 nogil
cdef int find_bars(
    Picture* picture, const Request* request, int diagonal
) except -1 nogil


cdef inline Grade grade_of(Picture* picture, int pixel) noexcept nogil:
    """The grade of a pixel. Both of its origins are that pixel."""
    cdef size_t size = size_of(&picture.barcode.grid)
    if pixel == OUTSIDE:
        return Grade(INFINITY, INFINITY, -1, -1)
    if picture.barcode.in_bytes:
        return Grade(picture.bytes[pixel], picture.bytes[size + pixel], pixel, pixel)
    return Grade(picture.reals[pixel], picture.reals[size + pixel], pixel, pixel)
