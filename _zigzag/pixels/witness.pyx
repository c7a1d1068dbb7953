"""Explain a picture's features: their cycles, and each pixel's share of them.

The members of a feature are the pixels of the cycles or components that it counts.
"""

from libc.stdint cimport int8_t, int64_t
from libc.string cimport memset
from libcpp.algorithm cimport partial_sort, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..structures.columns cimport Matrix, clear_matrix, end_column, refill
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll
from ..sweeps.pool cimport Pool, add_to_pool, read_pool
from ..sweeps.request cimport Request, view_request
from ..sweeps.worm cimport Worm, relative
from .barcode cimport Picture, begin_picture, find_bars, grade_of, load_picture
from .components cimport (
    Components,
    enter,
    find_runs,
    give,
    hand_down,
    link_runs,
    root_at,
)
from .cycles cimport Tracer, trace_cycle
from .grid cimport Bar, Barcode, Bars, Grid, flat_index, row_start, size_of

import numpy as np

ctypedef pair[double, int] Ranked  # minus a width, and its bar


cdef struct Witness:
    Picture picture
    Request request
    Tracer tracer
    Components components
    vector[Ranked] ranked      # at the present centre
    vector[int] centers        # of the present diagonal, from low to high
    vector[int] members_of     # by bar: a column of `members`, or -1
    Matrix members
    vector[int] chosen         # the members of one feature
    size_t n_chosen
    vector[int] is_chosen     # by pixel
    vector[double] totals      # by pixel


cdef int begin_witness(Witness* witness, axes, shape, request) except -1:
    cdef const unsigned char[:, ::1] lines = axes.view("uint8")
    cdef const int[::1] sides = shape
    view_request(request, &witness.request)
    begin_picture(&witness.picture, request.dimensions, axes.itemsize == 1, True)
    witness.tracer.n_searches = 0
    return load_picture(&witness.picture, &sides[0], &lines[0, 0], &lines[1, 0])


cdef int begin_diagonal(Witness* witness, int i) except -1 nogil:
    witness.tracer.order.clear()
    return find_bars(&witness.picture, &witness.request, i)


cdef int rank_bars(
    Witness* witness, int dimension, int center, size_t n
) except -1 nogil:
    """List the bars of positive width at the centre, with the n widest first, sorted.
    """
    cdef Bars* bars = &witness.picture.barcode.bars[dimension]
    cdef double x = witness.request.x[center], y = witness.request.y[center], width
    cdef vector[Ranked]* ranked = &witness.ranked
    cdef Grade birth, death
    cdef int i
    ranked.clear()
    for i in range(<int>bars.size):
        birth = relative(grade_of(&witness.picture, bars.items[i].birth), x, y)
        death = relative(grade_of(&witness.picture, bars.items[i].death), x, y)
        width = max(death.x, death.y) - (witness.request.resolution > 0)
        width = min(width, -max(birth.x, birth.y))
        if width > 0:
            ranked.push_back(Ranked(-width, i))
    partial_sort(ranked.begin(), ranked.begin() + min(n, ranked.size()), ranked.end())
    return 0


cdef int trace(Witness* witness, int dimension, int bar) except -1 nogil:
    cdef Barcode* barcode = &witness.picture.barcode
    cdef void* g = barcode.levels
    if barcode.in_bytes:
        return trace_cycle(&witness.tracer, barcode, <int8_t*>g, dimension, bar)
    return trace_cycle(&witness.tracer, barcode, <int64_t*>g, dimension, bar)


cdef void choose(Witness* witness, const int* pixels, size_t n) noexcept nogil:
    cdef int* chosen = witness.chosen.data()
    cdef int* is_chosen = witness.is_chosen.data()
    cdef size_t i, n_chosen = witness.n_chosen
    for i in range(n):
        chosen[n_chosen] = pixels[i]
        n_chosen += 1 - is_chosen[pixels[i]]
        is_chosen[pixels[i]] = 1
    witness.n_chosen = n_chosen


cdef void give_to_chosen(Witness* witness, double amount) noexcept nogil:
    """Divide the amount evenly among the chosen pixels, and clear the choice."""
    cdef size_t i
    amount /= witness.n_chosen
    for i in range(witness.n_chosen):
        witness.totals[witness.chosen[i]] += amount
        witness.is_chosen[witness.chosen[i]] = 0
    witness.n_chosen = 0


cdef int share_among_cycles(
    Witness* witness, int dimension, size_t first, size_t stop, double amount
) except -1 nogil:
    """Divide the amount evenly among the pixels of the cycles of ranks [first, stop).

    Each cycle is traced only once for a diagonal.
    """
    cdef Matrix* members = &witness.members
    cdef vector[int]* corners = &witness.tracer.corners
    cdef size_t k, start
    cdef int bar
    for k in range(first, stop):
        bar = witness.ranked[k].second
        if witness.members_of[bar] < 0:
            trace(witness, dimension, bar)
            choose(witness, corners.data(), corners.size())
            members.rows.insert(
                members.rows.end(),
                witness.chosen.begin(),
                witness.chosen.begin() + witness.n_chosen,
            )
            give_to_chosen(witness, 0)
            witness.members_of[bar] = <int>members.start.size() - 1
            end_column(members)
    for k in range(first, stop):
        bar = witness.members_of[witness.ranked[k].second]
        start = members.start[bar]
        choose(witness, &members.rows[start], members.start[bar + 1] - start)
    give_to_chosen(witness, amount)
    return 0


cdef int share_among_components(
    Witness* witness, size_t first, size_t stop, double amount
) except -1 nogil:
    cdef Bar* bars = witness.picture.barcode.bars[0].items.data()
    cdef Components* components = &witness.components
    cdef size_t k, n_pixels = 0
    cdef int root
    for k in range(first, stop):
        root = root_at(components, bars[witness.ranked[k].second].birth)
        n_pixels += components.size[root]
    for k in range(first, stop):
        give(components, bars[witness.ranked[k].second].birth, amount / n_pixels)
    return 0


cdef int share(
    Witness* witness, int dimension, size_t first, size_t stop, double amount
) except -1 nogil:
    if amount == 0:
        return 0
    if dimension == 0:
        return share_among_components(witness, first, stop, amount)
    return share_among_cycles(witness, dimension, first, stop, amount)


cdef int share_center(
    Witness* witness, int dimension, int center, const double* weights
) except -1 nogil:
    """Share out one centre's features. `weights` has the ranks, then the poolings."""
    cdef Request* request = &witness.request
    cdef Worm worm = Worm(1, False, request.resolution > 0)
    cdef double unit = request.resolution if request.resolution else 1
    cdef double width, amount = 0
    cdef Pool pool = Pool(0, 0, 0)
    cdef size_t k
    rank_bars(witness, dimension, center, request.k_max)
    for k in range(witness.ranked.size()):
        width = -witness.ranked[k].first
        add_to_pool(&pool, &worm, 2 * width)
        if k < <size_t>request.k_max:
            share(witness, dimension, k, k + 1, width * unit * weights[k])
    for k in range(<size_t>request.n_poolings):
        amount += weights[request.k_max + k] * read_pool(
            pool, request.poolings[k], request.resolution
        )
    return share(witness, dimension, 0, witness.ranked.size(), amount)


cdef int find_zones(Witness* witness) except -1 nogil:
    """For each pixel, count the centres at which it has not yet entered."""
    cdef Picture* picture = &witness.picture
    cdef size_t pixel, n_pixels = size_of(&picture.barcode.grid)
    cdef const int8_t* g = <int8_t*>picture.barcode.levels
    cdef const double* reals = picture.reals.data()
    cdef int center, step
    cdef int by_step[256]
    cdef double x, y
    witness.components.zone.resize(n_pixels)
    cdef int* zone = witness.components.zone.data()
    memset(by_step, 0, sizeof(by_step))
    if not picture.barcode.in_bytes:
        memset(zone, 0, n_pixels * sizeof(int))
    for center in witness.centers:
        x, y = witness.request.x[center], witness.request.y[center]
        if picture.barcode.in_bytes:
            for step in range(<int>(x - picture.x) + 1, 256):
                by_step[step] += 1
        else:
            poll()
            for pixel in range(n_pixels):
                zone[pixel] += (reals[pixel] > x) | (reals[n_pixels + pixel] > y)
    for pixel in range(n_pixels if picture.barcode.in_bytes else 0):
        zone[pixel] = by_step[g[pixel] + 128]
    return 0


cdef int share_diagonal(
    Witness* witness, int dimension, const double[:, ::1] weights
) except -1 nogil:
    """Share out the features at `witness.centers`. The weights are by (centre, k)."""
    cdef Grid* grid = &witness.picture.barcode.grid
    cdef size_t slot
    cdef int center
    if dimension == 0:
        find_zones(witness)
        find_runs(&witness.components)
        link_runs(&witness.components, grid, <int>witness.centers.size())
    refill(&witness.members_of, witness.picture.barcode.bars[dimension].size, -1)
    clear_matrix(&witness.members)
    for slot in range(witness.centers.size()):
        poll()
        if dimension == 0:
            enter(&witness.components, <int>slot)
        center = witness.centers[slot]
        share_center(witness, dimension, center, &weights[center, 0])
    if dimension == 0:
        hand_down(&witness.components, witness.totals.data())
    return 0


cdef int list_weighted(
    Witness* witness, int diagonal, const double[:, ::1] weights
) except -1 nogil:
    """List the diagonal's centres that have any weight, by x. Return how many."""
    cdef Request* request = &witness.request
    cdef const int* start = &request.diagonals.start[diagonal]
    cdef vector[Ranked] by_x
    cdef Ranked entry
    cdef int slot, center, k
    for slot in range(start[0], start[1]):
        center = request.diagonals.centers[slot]
        for k in range(weights.shape[1]):
            if weights[center, k] != 0:
                by_x.push_back(Ranked(request.x[center], center))
                break
    sort(by_x.begin(), by_x.end())
    witness.centers.clear()
    for entry in by_x:
        witness.centers.push_back(entry.second)
    return <int>by_x.size()


def share_among_pixels(axes, shape, request, const double[:, :, ::1] weights):
    """Spread each feature times its weight evenly over its members, in a flat array.

    `axes` has a row of x and one of y, as for `sweep_pixels`. The weights are by
    (dimension, centre, k), with the centres in the request's own order.
    """
    cdef Witness witness
    cdef Grid* grid = &witness.picture.barcode.grid
    cdef int i, q, row, pixel, first, step
    cdef bint has_bars
    begin_witness(&witness, axes, shape, request)
    result = np.empty(axes.shape[1])
    cdef double[::1] out = result
    with nogil:
        witness.totals.resize(size_of(grid))
        witness.is_chosen.resize(size_of(grid))
        witness.chosen.resize(size_of(grid))
        witness.n_chosen = 0
        for i in range(witness.request.diagonals.count):
            has_bars = False
            for q in range(witness.request.n_dimensions):
                if witness.request.dimensions[q] < grid.n_axes and list_weighted(
                    &witness, i, weights[q]
                ):
                    if not has_bars:
                        begin_diagonal(&witness, i)
                    has_bars = True
                    share_diagonal(&witness, witness.request.dimensions[q], weights[q])
        step = -grid.source[2] if grid.mirror else grid.source[2]
        for row in range(grid.shape[0] * grid.shape[1]):
            pixel = row_start(grid, row)
            first = flat_index(grid, pixel)
            for i in range(grid.shape[2]):
                out[first + i * step] = witness.totals[pixel + i]
    return result


def pixel_cycles(
    axes, shape, request, int dimension, int diagonal, int center, size_t n_wanted
):
    """For each rank at one centre, list the corners of the cells of its cycle."""
    cdef Witness witness
    cdef Grid* grid = &witness.picture.barcode.grid
    cdef list cycles = []
    cdef size_t k
    begin_witness(&witness, axes, shape, request)
    if dimension >= grid.n_axes:
        return cycles
    with nogil:
        begin_diagonal(&witness, diagonal)
        rank_bars(&witness, dimension, center, n_wanted)
    for k in range(min(n_wanted, witness.ranked.size())):
        poll()
        trace(&witness, dimension, witness.ranked[k].second)
        cycles.append([flat_index(grid, pixel) for pixel in witness.tracer.corners])
    return cycles
