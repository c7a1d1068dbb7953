"""Components and holes by union-find, over the saddles alone.

Every other pixel points to a neighbour on its way to an extremum. So those pointers
are already a forest whose trees are the basins, and saddles only join their roots.
"""

from libc.stdint cimport int64_t
from libc.string cimport memset

from ..structures.graph cimport root_of
from ..structures.interrupt cimport poll_at
from ..structures.sorting cimport Keyed, sort_items
from .grid cimport (
    OUTSIDE,
    Bar,
    Barcode,
    Bars,
    Saddle,
    Saddles,
    Sides,
    can_matter,
    kind_of,
    level,
    pixel_of,
    room_for_bars,
    room_for_saddles,
    step_of,
    value_of,
)

cdef enum:
    BLOCK = 64  # saddles whose basins are found together


cdef inline int sort_saddles(
    Barcode* barcode, const level* g, Saddles* saddles
) except -1 nogil:
    """Sort stably by level. They must already be in the order of their pixels."""
    cdef Saddle* ordered = room_for_saddles(&barcode.spare, saddles.size)
    cdef Saddle* items = saddles.items.data()
    cdef int i, total = 0, top = 0, n = <int>saddles.size
    cdef int slot[256]
    if level is int64_t:
        barcode.sorter.items.resize(n)
        for i in range(n):
            barcode.sorter.items[i] = Keyed(value_of(g[pixel_of(items[i])]), i)
        sort_items(&barcode.sorter)
        for i in range(n):
            ordered[i] = items[barcode.sorter.items[i].item]
    else:
        memset(slot, 0, sizeof(slot))
        for i in range(n):
            slot[step_of(items[i])] += 1
            top = max(top, step_of(items[i]))
        for i in range(top + 1):
            slot[i], total = total, total + slot[i]
        for i in range(n):
            ordered[slot[step_of(items[i])]] = items[i]
            slot[step_of(items[i])] += 1
    saddles.items.swap(barcode.spare.items)
    return 0


cdef inline int three_steps(const int* parent, int pixel) noexcept nogil:
    return parent[parent[parent[pixel]]]


cdef inline void walk_to_roots(int* parent, int* pixels, int n) noexcept nogil:
    """Replace each pixel by its root.

    The walks are interleaved, so that their memory loads overlap and need no branch.
    """
    cdef int walking[2 * BLOCK]
    cdef int ahead[2 * BLOCK]
    cdef int i, j, n_left = 0
    for j in range(n):
        walking[n_left] = j
        n_left += parent[pixels[j]] != pixels[j]
    while n_left:
        n, n_left = n_left, 0
        for i in range(n):
            ahead[i] = three_steps(parent, pixels[walking[i]])
        for i in range(n):
            j = walking[i]
            parent[pixels[j]] = ahead[i]
            pixels[j], walking[n_left] = ahead[i], j
            n_left += parent[ahead[i]] != ahead[i]


cdef inline int merge_basins(
    Barcode* barcode,
    const level* g,
    Saddles* saddles,
    bint is_rising,
    Bars* bars,
    Saddles* idle,
) except -1 nogil:
    """Merge basins by the elder rule, up from the minima or down from the maxima.

    `idle` receives the saddles that have the same basin on both sides, in the order in
    which they are met.
    """
    cdef int* parent = barcode.down.data() if is_rising else barcode.up.data()
    cdef Sides* sides = &barcode.upper_sides[0]
    cdef Py_ssize_t i, n, done = 0, n_saddles = saddles.size, step = 2 * is_rising - 1
    cdef int roots[2 * BLOCK]
    cdef int first, second, younger, pixel, birth, death, joins
    cdef Sides own
    cdef const Saddle* block
    cdef Saddle saddle
    if is_rising:
        sides = barcode.lower_sides
    bars.size = idle.size = 0
    cdef Bar* bar = room_for_bars(bars, n_saddles)
    cdef Saddle* left = room_for_saddles(idle, n_saddles)
    while done < n_saddles:
        poll_at(done // BLOCK)
        block = &saddles.items[done if is_rising else n_saddles - 1 - done]
        n = min(n_saddles - done, <Py_ssize_t>BLOCK)
        for i in range(n):
            saddle = block[i * step]
            pixel, own = pixel_of(saddle), sides[kind_of(saddle) & 1023]
            roots[2 * i] = three_steps(parent, pixel + own.first)
            roots[2 * i + 1] = three_steps(parent, pixel + own.second)
        walk_to_roots(parent, roots, 2 * <int>n)
        for i in range(n):
            saddle = block[i * step]
            roots[2 * i] = first = root_of(parent, parent[roots[2 * i]])
            roots[2 * i + 1] = second = root_of(parent, parent[roots[2 * i + 1]])
            younger = roots[2 * i + ((g[first] < g[second]) == is_rising)]
            pixel = pixel_of(saddle)
            birth, death = (younger, pixel) if is_rising else (pixel, younger)
            bar.birth, bar.death = birth, death
            bar += (first != second) & can_matter(g[birth], g[death])
            # With nothing to join, write to OUTSIDE: the next saddle may need the root.
            joins = -(first != second)
            parent[younger & joins] = (first ^ second ^ younger) & joins
            left[0] = saddle
            left += first == second
        done += n
    bars.size, idle.size = bar - bars.items.data(), left - idle.items.data()
    return 0


cdef inline int find_components(Barcode* barcode, const level* g) except -1 nogil:
    """Find the bars of H0 from `edges`, and put the edges left over in `loops`."""
    cdef Bars* bars = &barcode.bars[0]
    cdef int oldest
    sort_saddles(barcode, g, &barcode.edges)
    merge_basins(barcode, g, &barcode.edges, True, bars, &barcode.loops)
    oldest = root_of(barcode.down.data(), barcode.grid.first)
    room_for_bars(bars, 1)[0] = Bar(oldest, OUTSIDE)
    bars.size += 1
    return 0


cdef inline bint has_early_loop(Barcode* barcode, const level* g) noexcept nogil:
    """Whether any loop closes by the diagonal's last centre. If not, H1 is skipped."""
    return barcode.loops.size and g[pixel_of(barcode.loops.items[0])] <= barcode.last
