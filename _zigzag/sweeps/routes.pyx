"""GRIL of a batch of complexes, each by the quickest route that is open to it."""

from cython cimport floating
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..reduction.module cimport Module, graph_as_chains, reduce_homology, take_cycles
from ..reduction.reusable cimport Reductions
from ..structures.chains cimport Chains, extract_chains, size_of
from ..structures.complex cimport Complex
from ..structures.graph cimport Graph
from ..structures.interrupt cimport poll
from ..structures.views cimport view_complex
from .betti_table cimport read_betti_table
from .component_tiles cimport tile_components
from .components cimport sweep_components
from .diagonals cimport sweep_diagonals
from .general cimport sweep
from .hole_tiles cimport tile_holes
from .holes cimport sweep_holes
from .landscape cimport Landscape, clear_landscape, is_pooled
from .output cimport write_features
from .pieces cimport Coordinates, Piece, add_pieces, as_bytes
from .request cimport Request, place_centers, view_request
from .worm cimport Worm


cdef inline bint suits_tiles(Landscape* landscape) noexcept nogil:
    """Tiles need a grid. For a large k they would only run out of their budget."""
    return landscape.worm.on_grid and landscape.k_max <= 64


cdef inline bint suits_component_tiles(
    Graph* graph, Landscape* landscape
) noexcept nogil:
    """Pooling needs every width, up to one for each vertex, so it suits small graphs.
    """
    if landscape.worm.squares or not suits_tiles(landscape):
        return False
    return not is_pooled(landscape) or graph.vertices.size() <= 128


cdef bint suits_diagonals(
    Module* module, Request* request, Landscape* landscape
) noexcept nogil:
    """Whether one barcode for each diagonal is quickest. The bounds are empirical."""
    cdef double n_sharing = request.n_centers / <double>request.diagonals.count
    cdef bint has_many_ranks = is_pooled(landscape) or landscape.k_max >= 16
    if module.is_dual and suits_tiles(landscape):
        return n_sharing >= 3 and is_pooled(landscape) and module.max_rank > 200
    if module.is_dual:
        return n_sharing >= 2
    if not module.others.empty():  # their sweep skips most centres
        return n_sharing >= (2.5 if is_pooled(landscape) else 4)
    if module.graph.edges.empty():  # the table of Betti numbers is by diagonals too
        return False
    if suits_component_tiles(&module.graph, landscape):
        return n_sharing >= 3 and has_many_ranks
    return n_sharing >= 2


cdef int sweep_graph(Graph* graph, Landscape* landscape) except -1 nogil:
    cdef Chains chains
    if graph.edges.empty():
        return read_betti_table(graph, landscape)
    if suits_component_tiles(graph, landscape):
        tile_components(graph, landscape)
    if landscape.n_tiled == landscape.n_centers:
        return 0
    if landscape.worm.ell <= 2:
        return sweep_components(graph, landscape)
    graph_as_chains(graph, &chains)
    return sweep(&chains, landscape)


cdef int sweep_module(Module* module, Landscape* landscape) except -1 nogil:
    cdef size_t i
    if module.is_dual:
        if suits_tiles(landscape):
            tile_holes(&module.ladder, landscape)
        return sweep_holes(&module.ladder, landscape)
    sweep_graph(&module.graph, landscape)
    landscape.n_tiled = 0
    for i in range(module.others.size()):
        sweep(&module.others[i], landscape)
    return 0


cdef void shift_origins(Piece* piece, size_t n, int64_t first_row) noexcept nogil:
    cdef size_t i
    for i in range(n):
        piece[i].x_origin += first_row if piece[i].x_origin >= 0 else 0
        piece[i].y_origin += first_row if piece[i].y_origin >= 0 else 0


cdef void move_to_next_complex(Complex* K) noexcept nogil:
    K.dimensions += K.n_cells
    K.faces += K.start[K.n_cells]
    K.start += K.n_cells + 1
    K.values += 2 * K.n_rows
    K.joins += 2 * (K.n_cells - K.n_rows)


def sweep_batch(
    cells,
    const int[:, ::1] sizes,
    request,
    const int[::1] ells,
    bint squares,
    floating[:, :, :, ::1] out,
    list gradient=None,
    int64_t first_row=0,
    Reductions known=None,
    str route="auto",
):
    """Fill `out`, by (complex, dimension, ell, k and centre).

    `cells` has the arrays of all the complexes, concatenated. Complex i has `sizes[0,
    i]` rows and `sizes[1, i]` joins, as complex.pxd describes them. Grades are in grid
    steps, unless the request is for exact values. In that case, if `gradient` is a
    list, an array of `Piece` is appended to it as bytes. Its origins number the rows
    from `first_row`.

    `known` is for a batch of one complex, whose grades are a monotone map of those
    from which that was made.

    `route` lets tests compare the routes. "diagonals" takes that route wherever ell is
    1, "centers" never takes it, and "general" runs the general sweep on the unreduced
    complex. Return how many landscapes came from diagonals.
    """
    cdef bint general = route == "general", is_free = route == "auto"
    cdef bint may_share = is_free or route == "diagonals"
    cdef Request asked
    cdef Complex K
    cdef Landscape landscape
    cdef Chains chains
    cdef Module module
    cdef vector[Piece] pieces
    cdef bint with_pieces = gradient is not None
    cdef Coordinates values
    cdef size_t n_old
    cdef Py_ssize_t i, q, e, n_shared = 0, n_features = 0
    view_complex(cells, &K)
    view_request(request, &asked)
    place_centers(&asked, &landscape)
    with nogil:
        for i in range(sizes.shape[1]):
            K.n_rows, K.n_cells = sizes[0, i], sizes[0, i] + sizes[1, i]
            n_old = pieces.size()
            for q in range(asked.n_dimensions):
                poll()
                if general:
                    extract_chains(&K, asked.dimensions[q], &chains)
                    module.max_rank = size_of(&chains.cells)
                elif known is not None and known.regrade(
                    &K, asked.dimensions[q], &module
                ):
                    pass
                elif not (q and asked.dimensions[q] == 1 and take_cycles(&module)):
                    reduce_homology(&K, asked.dimensions[q], not squares, &module)
                landscape.k_max = min(asked.k_max, module.max_rank)
                for e in range(ells.shape[0]):
                    landscape.worm = Worm(
                        ells[e], squares and ells[e] == 2, asked.resolution > 0
                    )
                    clear_landscape(&landscape, with_pieces, asked.n_poolings)
                    if landscape.k_max == 0:
                        pass
                    elif general:
                        sweep(&chains, &landscape)
                    elif may_share and ells[e] == 1 and (
                        not is_free or suits_diagonals(&module, &asked, &landscape)
                    ):
                        sweep_diagonals(&module, &asked.diagonals, &landscape)
                        n_shared += 1
                    else:
                        sweep_module(&module, &landscape)
                    if with_pieces:
                        values = Coordinates(K.values, K.values + 1, 2)
                        add_pieces(&landscape, &asked, values, n_features, &pieces)
                    write_features(&landscape, &asked, &out[i, q, e, 0])
                    n_features += out.shape[3]
            shift_origins(pieces.data() + n_old, pieces.size() - n_old, first_row)
            first_row += K.n_rows
            move_to_next_complex(&K)
    if with_pieces:
        gradient.append(as_bytes(pieces))
    return n_shared
