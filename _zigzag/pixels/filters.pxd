"""An even or odd filter along one axis, with the array mirrored at its ends.

It adds in the order of `scipy.ndimage.correlate1d`, and so rounds as that does. But it
takes a line of pixels at once, and can be interrupted.
"""

from libcpp.vector cimport vector

from ..structures.dispatch cimport Reals
from ..structures.interrupt cimport poll

cdef enum:
    STRETCH = 256  # pixels that stay in the cache through all weights


cdef struct Filter:
    const double* values  # by (before, along, after)
    double* out
    Py_ssize_t before
    Py_ssize_t along
    Py_ssize_t after
    const double* weights  # from the farthest pixel before the middle one, to that
    int radius
    double sign            # of those after it


cdef inline Py_ssize_t mirrored(Py_ssize_t i, Py_ssize_t n) noexcept nogil:
    if 0 <= i < n:
        return i
    i = (i if i >= 0 else -1 - i) % (2 * n)
    return min(i, 2 * n - 1 - i)


cdef inline void weigh(
    Filter* filter, const double** lines, Py_ssize_t first, Py_ssize_t n, Reals out
) noexcept nogil:
    """`lines` has a line of values for each place in the window."""
    cdef int j, radius = filter.radius
    cdef double weight = filter.weights[radius], second, sign = filter.sign
    cdef const double* a = lines[radius] + first
    cdef const double* b
    cdef const double* c
    cdef const double* d
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = a[i] * weight
    if radius % 2:
        a, b, weight = lines[0] + first, lines[2 * radius] + first, filter.weights[0]
        for i in range(n):
            out[i] += (a[i] + sign * b[i]) * weight
    for j in range(radius % 2, radius, 2):
        a, b = lines[j] + first, lines[2 * radius - j] + first
        c, d = lines[j + 1] + first, lines[2 * radius - j - 1] + first
        weight, second = filter.weights[j], filter.weights[j + 1]
        for i in range(n):
            out[i] = (
                out[i] + (a[i] + sign * b[i]) * weight + (c[i] + sign * d[i]) * second
            )


cdef inline int filter_lines(void* state) except -1 nogil:
    cdef Filter* filter = <Filter*>state
    cdef Py_ssize_t along = filter.along, after = filter.after, radius = filter.radius
    cdef Py_ssize_t block, i, j, first, n, work = 0
    cdef Py_ssize_t length = after if after > 1 else along
    cdef vector[const double*] lines
    cdef vector[double] padded
    cdef const double* values
    cdef double* out
    lines.resize(2 * radius + 1)
    padded.resize(0 if after > 1 else along + 2 * radius)
    for block in range(filter.before):
        values = filter.values + block * along * after
        for i in range(<Py_ssize_t>padded.size()):
            padded[i] = values[mirrored(i - radius, along)]
        for i in range(along if after > 1 else 1):
            for j in range(2 * radius + 1):
                if after > 1:
                    lines[j] = values + mirrored(i + j - radius, along) * after
                else:
                    lines[j] = &padded[j]
            out, first = filter.out + (block * along + i) * after, 0
            while first < length:
                n = min(length - first, <Py_ssize_t>STRETCH)
                weigh(filter, lines.data(), first, n, out + first)
                first, work = first + n, work + (n + 8) * (radius + 1)
                if work > 1 << 20:
                    work = poll()
    return 0
