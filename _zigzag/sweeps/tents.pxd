"""From the bars of one diagonal to the widths at its centres, for ell = 1.

A bar from b to d gives the centre at t the width min(t - b, d - t), or on a grid
min(t - b, d - 1 - t). The graph of this function of t is the bar's tent.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from ..structures.dispatch cimport vectorized_if
from ..structures.interrupt cimport poll_at
from .landscape cimport Landscape, commit, from_center, is_pooled, move_to, offer
from .lanes cimport Row
from .pool cimport Pool
from .worm cimport a_width, b_width, narrower, u_width

cdef enum:
    FARTHEST = 16383  # the largest step whose differences fit in 16 bits
    MOST_RANKS = 256  # in 16 bits, each rank costs another pass over the bars
    PADDING = 32      # lists are multiples of this, so that no loop has a remainder


# The centres that share each barcode.
cdef struct Diagonals:
    int count
    const int* start  # those of diagonal i are centers[start[i]:start[i + 1]]
    const int* centers


cdef struct Tent:
    Grade birth
    Grade death


# The bars of one diagonal as 16-bit steps along it, so that loops over them vectorize.
cdef struct ShortTents:
    Landscape* landscape
    const Diagonals* diagonals
    int diagonal
    double origin         # the x of the diagonal's step 0
    int size
    vector[short] births
    vector[short] lasts   # the step before each death
    vector[short] widths


cdef inline int add_tents(
    const vector[Tent]& tents, const Diagonals* diagonals, int i, Landscape* landscape
) except -1 nogil:
    """Add the widths at the centres of diagonal i.

    They are computed from the grades, just as the other sweeps compute them.
    """
    cdef Grade birth, death
    cdef size_t j
    cdef int slot
    for slot in range(diagonals.start[i], diagonals.start[i + 1]):
        poll_at(slot if tents.size() < 1000 else 255)
        move_to(landscape, diagonals.centers[slot])
        for j in range(tents.size()):
            birth = from_center(landscape, tents[j].birth)
            death = from_center(landscape, tents[j].death)
            if (max(birth.x, birth.y) < 0) & (max(death.x, death.y) > 0):
                offer(
                    landscape,
                    narrower(
                        narrower(a_width(birth), b_width(birth)),
                        u_width(&landscape.worm, death),
                    ),
                )
        commit(landscape)
    return 0


cdef inline bint suits_short_tents(Landscape* landscape) noexcept nogil:
    return (
        landscape.worm.on_grid
        and landscape.k_max <= MOST_RANKS
        and landscape.origins.empty()
    )


cdef inline int make_short_tents(ShortTents* tents, size_t n) except -1 nogil:
    """Make room for n bars. The caller fills in their births and lasts."""
    cdef int i
    tents.size = (<int>n + PADDING - 1) // PADDING * PADDING
    if tents.widths.size() < <size_t>tents.size:
        tents.births.resize(tents.size)
        tents.lasts.resize(tents.size)
        tents.widths.resize(tents.size)
    for i in range(max(tents.size - PADDING, 0), tents.size):
        tents.births[i] = FARTHEST
    return 0


cdef inline short measure(
    const short* births, const short* lasts, int n, short t, Row widths
) noexcept nogil:
    """Write each bar's width at step t, and return the greatest."""
    cdef short greatest = 0
    cdef int i
    for i in range(n):
        widths[i] = max(min(<short>(t - births[i]), <short>(lasts[i] - t)), <short>0)
        greatest = max(greatest, widths[i])
    return greatest


cdef inline Pool pool_widths(const short* widths, int n) noexcept nogil:
    cdef int64_t total = 0, squares = 0
    cdef int i, count = 0
    for i in range(n):
        count += widths[i] > 0
        total += widths[i]
        squares += widths[i] * widths[i]
    return Pool(count, <double>total, <double>squares)


cdef inline int count_greatest(Row widths, int n, short* width) noexcept nogil:
    """Count the bars of this `width`, and lower it to the next width that occurs."""
    cdef short greatest = width[0], following = 0
    cdef int i, count = 0
    for i in range(n):
        count += widths[i] == greatest
        following = max(following, <short>(widths[i] & -(widths[i] < greatest)))
    width[0] = following
    return count


cdef inline int read_short_tents(void* state) except -1 nogil:
    cdef ShortTents* tents = <ShortTents*>state
    cdef Landscape* landscape = tents.landscape
    cdef const int* start = &tents.diagonals.start[tents.diagonal]
    cdef short* widths = tents.widths.data()
    cdef int slot, center, k, stop, n = tents.size // PADDING * PADDING
    cdef short t, width, value
    for slot in range(start[0], start[1]):
        if n > 100_000:
            poll_at(255)
        center = tents.diagonals.centers[slot]
        t = <short>(landscape.x[center] - tents.origin)
        width = measure(tents.births.data(), tents.lasts.data(), n, t, widths)
        if width and is_pooled(landscape):
            landscape.pools[center] = pool_widths(widths, n)
        k = 0
        while width and k < landscape.k_max:
            value, stop = width, landscape.k_max
            if k + 1 < stop:
                stop = min(stop, k + count_greatest(widths, n, &width))
            while k < stop:
                landscape.widths[k * landscape.n_centers + center] = 2 * value
                k += 1
    return 0


cdef inline int put_short_tents(ShortTents* tents, bint is_wide) except -1 nogil:
    """Write the widths at the diagonal's centres. `is_wide` allows AVX2.

    The tents must be all the bars of their diagonal, and lie within `FARTHEST` of 0.
    """
    return vectorized_if(is_wide, read_short_tents, tents)
