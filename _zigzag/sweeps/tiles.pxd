"""A tile of centres at a time: what the sweeps of components and of holes share.

Union-find branches differently at each centre, so it cannot be vectorized. Bottleneck
paths give the same widths. Each vertex has a weight, and each edge a time at which it
merges its ends. A vertex's gap is the time at which it is first connected to the ground
or to a vertex already chosen, and its score is min(weight, gap). The vertex of highest
score is chosen next, and that score is the next width.

The cost grows with k, and that of union-find does not. So each tile adds to a budget of
work. If that runs out, this tile and all later ones are left to a sweep that takes one
centre at a time.
"""

from libcpp.vector cimport vector

from ..structures.graph cimport GROUND
from ..structures.interrupt cimport poll
from .frame cimport Centers, Frame, Place
from .landscape cimport Landscape, is_pooled
from .lanes cimport LANES, LARGEST, Lanes, Row, fill, largest, least
from .paths cimport Capacities, Network, connect, enqueue, spread
from .pool cimport Pool, add_to_pool


# Gaps and times are negated, so that they spread along widest paths.
cdef struct Tile:
    Landscape* landscape
    Frame frame
    Centers centers
    short one_step
    Lanes gate                # widths below this are not computed
    double budget             # for each centre, in operations on lanes
    Network network
    Capacities minus_time
    vector[int] candidates    # the vertices that may have a weight
    vector[int] leaders       # those that had the best score so far in some lane
    vector[Lanes] weight      # by vertex
    vector[Lanes] minus_gap
    vector[Lanes] found       # the widths, by k


cdef inline int prepare_tiles(
    Tile* tile, int n_vertices, size_t size, double cost
) except -1 nogil:
    """Allocate, and set the budget. The network must have its plan.

    The fallback sweep would spend `cost` for each centre on each of `size` vertices and
    edges.
    """
    tile.centers.ell = tile.landscape.worm.ell
    tile.one_step = 2 * tile.centers.ell
    tile.budget = cost * (size + 16)  # each centre has its set-up
    tile.network.work_left = 0
    connect(&tile.network, n_vertices)
    tile.weight.resize(n_vertices)
    tile.minus_gap.resize(n_vertices)
    return 0


cdef inline size_t count_lanes(Landscape* landscape) noexcept nogil:
    return min(<size_t>LANES, landscape.n_centers - landscape.n_tiled)


cdef inline void load_places(
    Row out, const double* places, size_t n_lanes, double origin
) noexcept nogil:
    """Load one coordinate of the centres. Unused lanes repeat the last centre."""
    cdef size_t i
    fill(out, <short>(places[n_lanes - 1] - origin))
    for i in range(n_lanes):
        out[i] = <short><int>(places[i] - origin)


cdef inline int begin_tile(Tile* tile) except -1 nogil:
    """Take the next centres. Return False if there are none."""
    cdef Landscape* landscape = tile.landscape
    cdef Centers* centers = &tile.centers
    cdef size_t n_lanes = count_lanes(landscape)
    if n_lanes == 0:
        return False
    poll()
    load_places(centers.x.at, landscape.x + landscape.n_tiled, n_lanes, tile.frame.x)
    load_places(centers.y.at, landscape.y + landscape.n_tiled, n_lanes, tile.frame.y)
    centers.top = Place(largest(centers.x.at), largest(centers.y.at))
    centers.bottom = Place(least(centers.x.at), least(centers.y.at))
    tile.network.work_left += tile.budget * n_lanes
    fill(tile.gate.at, tile.one_step)
    tile.candidates.clear()
    tile.found.clear()
    return True


cdef inline void end_tile(Tile* tile, const vector[Lanes]& found) noexcept nogil:
    cdef Landscape* landscape = tile.landscape
    cdef size_t k, i, n_lanes = count_lanes(landscape)
    cdef double* widths
    cdef Pool* pools
    for k in range(min(found.size(), <size_t>landscape.k_max)):
        widths = &landscape.widths[k * landscape.n_centers + landscape.n_tiled]
        for i in range(n_lanes):
            widths[i] = found[k].at[i]
    for k in range(found.size() if is_pooled(landscape) else 0):
        pools = &landscape.pools[landscape.n_tiled]
        for i in range(n_lanes):
            add_to_pool(&pools[i], &landscape.worm, found[k].at[i])
    landscape.n_tiled += n_lanes


cdef enum:
    IS_WANTED = 1  # a score reaches the gate in some lane
    IS_LEADING = 2  # it is the best so far in some lane


cdef inline short raise_to_score(
    Row best, Row weight, Row minus_gap, Row gate
) noexcept nogil:
    cdef short score, verdict = 0
    cdef int i
    for i in range(LANES):
        score = min(weight[i], <short>-minus_gap[i])
        verdict |= -<short>(score >= gate[i]) & <short>IS_WANTED
        verdict |= -<short>(score > best[i]) & <short>IS_LEADING
        best[i] = max(best[i], score)
    return verdict


cdef inline bint claim(Row wanted, Row weight, Row minus_gap, Row gate) noexcept nogil:
    """Choose this vertex in each lane where its score is `wanted`.

    No other vertex can then be chosen in that lane. Return whether there was such a
    lane.
    """
    cdef short is_chosen, any_chosen = 0
    cdef int i
    for i in range(LANES):
        is_chosen = -<short>(min(weight[i], <short>-minus_gap[i]) == wanted[i])
        minus_gap[i] = minus_gap[i] & ~is_chosen | <short>(1 - gate[i]) & is_chosen
        wanted[i] |= is_chosen & LARGEST
        any_chosen |= is_chosen
    return any_chosen != 0


cdef inline int score_candidates(Tile* tile) except -1 nogil:
    """Append the best score in each lane to `found`.

    Candidates below the gate in every lane are dropped for good, since gaps only fall.
    """
    cdef size_t n_left = 0
    cdef short* scores
    cdef short verdict
    cdef int i
    tile.network.work_left -= tile.candidates.size()
    # On the heap: with a local array, GCC joins these loops and vectorizes neither.
    tile.found.resize(tile.found.size() + 1)
    scores = tile.found.back().at
    for i in range(LANES):
        scores[i] = tile.gate.at[i] - 1
    tile.leaders.clear()
    for i in tile.candidates:
        verdict = raise_to_score(
            scores, tile.weight[i].at, tile.minus_gap[i].at, tile.gate.at
        )
        tile.candidates[n_left] = i
        n_left += verdict & IS_WANTED
        if verdict & IS_LEADING:
            tile.leaders.push_back(i)
    tile.candidates.resize(n_left)
    return 0


cdef inline int choose_farthest(Tile* tile) except -1 nogil:
    """Fill `found`, using the open edges. Return False if the budget runs out.

    A chosen vertex gets a gap just below the gate, not 0, so that no work is spent on
    lowering gaps further.
    """
    cdef Network* network = &tile.network
    cdef Lanes wanted
    cdef short* scores
    cdef size_t vertex, n_wanted = tile.landscape.k_max
    cdef int i
    if is_pooled(tile.landscape):
        n_wanted = tile.candidates.size()
    for i in range(LANES):
        tile.minus_gap[GROUND].at[i] = 1 - tile.gate.at[i]
    for vertex in range(GROUND + 1, tile.minus_gap.size()):
        fill(tile.minus_gap[vertex].at, -LARGEST)
    enqueue(network, GROUND)
    tile.found.clear()
    while spread(network, tile.minus_gap.data(), &tile.minus_time):
        score_candidates(tile)
        if tile.leaders.empty():
            tile.found.pop_back()
            return True
        if tile.found.size() == n_wanted:
            return True
        scores = tile.found.back().at
        for i in range(LANES):
            wanted.at[i] = scores[i] if scores[i] >= tile.gate.at[i] else LARGEST
        for i in tile.leaders:
            if claim(wanted.at, tile.weight[i].at, tile.minus_gap[i].at, tile.gate.at):
                enqueue(network, i)
    return False
