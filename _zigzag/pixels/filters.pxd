"""An even or odd filter along one axis, with the array mirrored or 0 beyond its ends.

It adds in the order of `scipy.ndimage.correlate1d`, and so rounds as that does. But it
takes many pixels at once, and can be interrupted.
"""

from libc.string cimport memset
from libcpp.vector cimport vector

from ..structures.dispatch cimport Reals
from ..structures.interrupt cimport poll

cdef enum:
    STRETCH = 256  # pixels that stay in the cache through all weights
    STRIP = 32     # lines that are filtered side by side


cdef struct Filter:
    const double* values  # by (before, along, after)
    double* out
    Py_ssize_t before
    Py_ssize_t along
    Py_ssize_t after
    const double* weights  # the first half of the kernel, and its middle
    int radius
    double sign            # the second half is the first, reversed, times this
    bint is_mirrored


cdef inline Py_ssize_t mirrored(Py_ssize_t i, Py_ssize_t n) noexcept nogil:
    if 0 <= i < n:
        return i
    i = (i if i >= 0 else -1 - i) % (2 * n)
    return min(i, 2 * n - 1 - i)


cdef inline void weigh(
    Filter* filter, const double* first, Py_ssize_t step, Py_ssize_t n, Reals out
) noexcept nogil:
    """The window of pixel i starts at `first[i]`, and goes on in steps of `step`."""
    cdef int j, radius = filter.radius
    cdef double weight = filter.weights[radius], second, sign = filter.sign
    cdef const double* last = first + 2 * radius * step
    cdef const double* a = first + radius * step
    cdef const double* b
    cdef const double* c
    cdef const double* d
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = a[i] * weight
    if radius % 2:
        weight = filter.weights[0]
        for i in range(n):
            out[i] += (first[i] + sign * last[i]) * weight
    for j in range(radius % 2, radius, 2):
        a, b = first + j * step, last - j * step
        c, d = a + step, b - step
        weight, second = filter.weights[j], filter.weights[j + 1]
        for i in range(n):
            out[i] = (
                out[i] + (a[i] + sign * b[i]) * weight + (c[i] + sign * d[i]) * second
            )


cdef inline void copy_rows(
    const double* source,
    Py_ssize_t source_step,
    Reals target,
    Py_ssize_t target_step,
    Py_ssize_t n_rows,
    Py_ssize_t width,
) noexcept nogil:
    cdef Py_ssize_t i, j
    if source_step == target_step == width:
        n_rows, width = 1, n_rows * width
    for i in range(n_rows):
        for j in range(width):
            target[i * target_step + j] = source[i * source_step + j]


cdef inline int filter_strip(
    Filter* filter, Py_ssize_t corner, Py_ssize_t width, double* padded
) except -1 nogil:
    """Filter `width` adjacent lines.

    They are copied first, since the rows of a large array would evict each other from
    the cache.
    """
    cdef Py_ssize_t along = filter.along, after = filter.after, radius = filter.radius
    cdef Py_ssize_t i, n, row = 0, work = 0
    cdef const double* values = filter.values + corner
    cdef double[STRETCH] out
    copy_rows(values, after, padded + radius * width, width, along, width)
    for i in range(2 * radius):
        n = i if i < radius else i + along
        values = filter.values + corner + mirrored(n - radius, along) * after
        if filter.is_mirrored:
            copy_rows(values, after, padded + n * width, width, 1, width)
        else:
            memset(padded + n * width, 0, width * sizeof(double))
    while row < along:
        n = min(along - row, STRETCH // width)
        weigh(filter, padded + row * width, width, n * width, out)
        copy_rows(out, width, filter.out + corner + row * after, after, n, width)
        row, work = row + n, work + radius + 1
        if work > 1 << 12:
            work = poll()
    return 0


cdef inline int filter_lines(void* state) except -1 nogil:
    cdef Filter* filter = <Filter*>state
    cdef Py_ssize_t along = filter.along, after = filter.after
    cdef Py_ssize_t block, first, width, work = 0
    cdef vector[double] padded
    padded.resize((along + 2 * filter.radius) * min(after, <Py_ssize_t>STRIP))
    for block in range(filter.before):
        first = 0
        while first < after:
            width = min(after - first, <Py_ssize_t>STRIP)
            filter_strip(filter, block * along * after + first, width, padded.data())
            first, work = first + width, work + along * width * (filter.radius + 1)
            if work > 1 << 20:
                work = poll()
    return 0
