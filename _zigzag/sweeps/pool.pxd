"""All the widths at one centre, whatever their rank, in three numbers."""

from libc.math cimport hypot, sqrt

from .worm cimport Worm, whole_steps

cdef enum:  # as in `POOLINGS`, in request.py
    COUNT = 0
    SUM = 1
    NORM = 2


cdef struct Pool:
    double count
    double total
    double spread  # on a grid the sum of squares, which is exact; otherwise its root


cdef inline void add_to_pool(Pool* pool, const Worm* worm, double width) noexcept nogil:
    """Add a width that still carries the factor 2 ell, as in worm.pxd."""
    if worm.on_grid:
        width = max(whole_steps(width, worm.ell), 0.0)
        pool.spread += width * width
    else:
        width /= 2 * worm.ell
        pool.spread = hypot(pool.spread, width)  # a square might overflow
    pool.count += width > 0
    pool.total += width


cdef inline double read_pool(Pool pool, int kind, double resolution) noexcept nogil:
    if kind == COUNT:
        return pool.count
    if resolution == 0:
        return pool.total if kind == SUM else pool.spread
    return resolution * (pool.total if kind == SUM else sqrt(pool.spread))
