"""The sweep of holes.pyx on a grid, a tile of centres at a time."""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..reduction.duality cimport Ladder
from ..structures.complex cimport Grade
from ..structures.dispatch cimport vectorized
from ..structures.graph cimport GROUND, Edge
from .elimination cimport Link, eliminate
from .frame cimport (
    Centers,
    Place,
    crest_of,
    find_frame,
    meet,
    place,
    s_at,
    u_at,
    widths_fit,
)
from .landscape cimport Landscape
from .lanes cimport LANES, Row, fill, largest
from .paths cimport add_shortcuts, close_all
from .tiles cimport Tile, begin_tile, choose_farthest, end_tile, prepare_tiles

# What `sweep_holes` spends on a node or an edge, in operations on lanes.
cdef double COST_OF_UNION_FIND = 0.5


cdef struct Holes:
    Tile tile
    Ladder* ladder
    vector[Place] edges


cdef inline void time_link(Row minus_time, Row centers, short grade) noexcept nogil:
    cdef int i
    for i in range(LANES):
        minus_time[i] = 2 * (grade - centers[i])


cdef inline void time_rung(Row minus_time, Centers* centers, Place g) noexcept nogil:
    cdef short x, y
    cdef int i
    for i in range(LANES):
        x, y = centers.x.at[i], centers.y.at[i]
        minus_time[i] = -max(
            <short>(2 * max(<short>(x - g.x), <short>(y - g.y))),
            s_at(crest_of(g), x, y, centers.ell),
        )


cdef inline void weigh_ends(
    Row in_x, Row in_y, Centers* centers, Place g
) noexcept nogil:
    """Raise the weight of one end of a rung to its u, as `weigh_nodes` does."""
    cdef short u, is_above
    cdef int i
    for i in range(LANES):
        u = u_at(crest_of(g), centers.x.at[i], centers.y.at[i], centers.ell)
        is_above = -<short>(g.y > centers.y.at[i])
        in_x[i] = max(in_x[i], <short>(u & ~is_above))
        in_y[i] = max(in_y[i], <short>(u & is_above))


cdef int load_tile(Holes* holes) except -1 nogil:
    cdef Tile* tile = &holes.tile
    cdef Ladder* ladder = holes.ladder
    cdef Centers* centers = &tile.centers
    cdef short* minus_time
    cdef Edge* rung
    cdef Place g
    cdef int i
    for i in range(ladder.n_nodes):
        fill(tile.weight[i].at, 0)
    close_all(&tile.network, &tile.minus_time)
    for i in range(<int>holes.edges.size()):
        g, minus_time = holes.edges[i], tile.minus_time.lanes[i].at
        if i < ladder.first_y_link:
            time_link(minus_time, centers.x.at, g.x)
        elif i < ladder.first_rung:
            time_link(minus_time, centers.y.at, g.y)
        else:
            time_rung(minus_time, centers, g)
            if g.x > centers.bottom.x or g.y > centers.bottom.y:
                rung = &ladder.edges[i]
                weigh_ends(
                    tile.weight[rung.tail].at, tile.weight[rung.head].at, centers, g
                )
        tile.minus_time.is_open[i] = True
    add_shortcuts(&tile.network, &tile.minus_time)
    for i in range(GROUND + 1, ladder.n_nodes):
        if largest(tile.weight[i].at) >= tile.one_step:
            tile.candidates.push_back(i)
    return 0


cdef int sweep_each_tile(void* state) except -1 nogil:
    cdef Holes* holes = <Holes*>state
    while begin_tile(&holes.tile):
        load_tile(holes)
        if not choose_farthest(&holes.tile):
            break
        end_tile(&holes.tile, holes.tile.found)
    return 0


cdef int tile_holes(Ladder* ladder, Landscape* landscape) except -1 nogil:
    """Fill the first centres of an empty landscape, and count them in `n_tiled`."""
    cdef Grade lowest = Grade(INFINITY, INFINITY, -1, -1)
    cdef vector[Link] links
    cdef Holes holes
    cdef Edge edge
    for edge in ladder.edges:
        lowest = meet(lowest, edge.grade)
    holes.ladder, holes.tile.landscape = ladder, landscape
    holes.tile.frame = find_frame(lowest, landscape)
    if not widths_fit(holes.tile.frame, landscape.worm.ell):
        return 0
    for edge in ladder.edges:
        links.push_back(Link(edge.tail, edge.head, <int>links.size()))
        holes.edges.push_back(place(holes.tile.frame, edge.grade))
    eliminate(ladder.n_nodes, links, &holes.tile.network.plan)
    prepare_tiles(
        &holes.tile, ladder.n_nodes, ladder.n_nodes + links.size(), COST_OF_UNION_FIND
    )
    return vectorized(sweep_each_tile, &holes)
