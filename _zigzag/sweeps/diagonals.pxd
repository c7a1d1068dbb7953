"""GRIL with ell = 1 of any module, from one ordinary barcode for each diagonal."""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..reduction.duality cimport Ladder
from ..reduction.module cimport Module
from ..structures.chains cimport Chains, size_of
from ..structures.columns cimport (
    Matrix,
    Reduction,
    add_entry,
    begin_reduction,
    reduce_column,
)
from ..structures.complex cimport Grade
from ..structures.graph cimport GROUND, Edge, Graph, make_singletons, root_of
from ..structures.interrupt cimport poll_at
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .landscape cimport Landscape
from .tents cimport (
    FARTHEST,
    Diagonals,
    ShortTents,
    Tent,
    add_tents,
    make_short_tents,
    put_short_tents,
    suits_short_tents,
)


# One diagonal, and the work space for its barcode. Time runs along the diagonal.
cdef struct Line:
    double x  # the diagonal's first centre, which is at the time 0
    double y
    vector[Tent] tents
    vector[Grade] peaks    # by node of a ladder
    vector[double] times   # by vertex or node
    vector[int] parent     # for union-find; in a presentation, each generator's row
    Sorter older           # the generators, by time
    Sorter order           # the edges or relations, by time
    Reduction reduction


cdef inline double time_of(Line* line, Grade grade) noexcept nogil:
    return max(grade.x - line.x, grade.y - line.y)


cdef inline Grade only_x(Grade grade) noexcept nogil:
    return Grade(grade.x, -INFINITY, grade.x_origin, -1)


cdef inline Grade only_y(Grade grade) noexcept nogil:
    return Grade(-INFINITY, grade.y, -1, grade.y_origin)


cdef inline int add_bar(Line* line, Grade birth, Grade death) except -1 nogil:
    if time_of(line, birth) < time_of(line, death):
        line.tents.push_back(Tent(birth, death))
    return 0


cdef inline int end_younger(Line* line, Edge* edge) noexcept nogil:
    """Merge the edge's ends by the elder rule. Return the root that dies, or GROUND."""
    cdef int older = root_of(line.parent.data(), edge.tail)
    cdef int younger = root_of(line.parent.data(), edge.head)
    if line.times[younger] < line.times[older]:
        older, younger = younger, older
    line.parent[younger] = older
    return GROUND if older == younger else younger


cdef inline int pair_graph(Line* line, Graph* graph) except -1 nogil:
    cdef Grade never = graph.vertices[GROUND]
    cdef int i, n_vertices = <int>graph.vertices.size()
    cdef Keyed step
    line.times.resize(n_vertices)
    for i in range(n_vertices):
        line.times[i] = time_of(line, graph.vertices[i])
    line.times[GROUND] = -INFINITY
    line.order.items.resize(graph.edges.size())
    for i in range(<int>graph.edges.size()):
        line.order.items[i] = Keyed(time_of(line, graph.edges[i].grade), i)
    sort_items(&line.order)
    make_singletons(&line.parent, n_vertices)
    for step in line.order.items:
        i = end_younger(line, &graph.edges[step.item])
        if i != GROUND:
            add_bar(line, graph.vertices[i], graph.edges[step.item].grade)
    for i in range(GROUND + 1, n_vertices):
        if line.parent[i] == i:
            add_bar(line, graph.vertices[i], never)
    return 0


cdef inline int find_peaks(Line* line, Ladder* ladder) except -1 nogil:
    cdef Edge* rung
    cdef int i
    line.peaks.resize(ladder.n_nodes, Grade(-INFINITY, -INFINITY, -1, -1))
    line.peaks[GROUND] = Grade(INFINITY, INFINITY, -1, -1)
    for i in range(ladder.first_rung, <int>ladder.edges.size()):
        rung = &ladder.edges[i]
        if rung.grade.x > line.peaks[rung.tail].x:
            line.peaks[rung.tail] = only_x(rung.grade)
        if rung.grade.y > line.peaks[rung.head].y:
            line.peaks[rung.head] = only_y(rung.grade)
    return 0


cdef inline Grade parting(Line* line, Ladder* ladder, int i) noexcept nogil:
    """The grade at which an edge leaves the dual graph.

    A link leaves at the coordinate of its tree, and a rung at the earlier of its two.
    """
    cdef Grade grade = ladder.edges[i].grade
    cdef bint by_x = grade.x - line.x <= grade.y - line.y
    if i < ladder.first_rung:
        by_x = i < ladder.first_y_link
    return only_x(grade) if by_x else only_y(grade)


cdef inline int pair_ladder(Line* line, Ladder* ladder) except -1 nogil:
    """Backwards in time, holes are components that merge."""
    cdef Keyed step
    cdef int i
    line.times.resize(ladder.n_nodes)
    for i in range(ladder.n_nodes):
        line.times[i] = -time_of(line, line.peaks[i])
    line.order.items.resize(ladder.edges.size())
    for i in range(<int>ladder.edges.size()):
        line.order.items[i] = Keyed(-time_of(line, parting(line, ladder, i)), i)
    sort_items(&line.order)
    make_singletons(&line.parent, ladder.n_nodes)
    for step in line.order.items:
        i = end_younger(line, &ladder.edges[step.item])
        if i != GROUND:
            add_bar(line, parting(line, ladder, step.item), line.peaks[i])
    return 0


cdef inline int sort_by_time(
    Line* line, const vector[Grade]& grades, Sorter* sorter
) except -1 nogil:
    cdef int i
    sorter.items.resize(grades.size())
    for i in range(<int>grades.size()):
        sorter.items[i] = Keyed(time_of(line, grades[i]), i)
    return sort_items(sorter)


cdef inline int pair_presentation(Line* line, Chains* chains) except -1 nogil:
    cdef Grade* generators = chains.cells.grades.data()
    cdef Matrix* relations = &chains.cofaces.boundary
    cdef int row, j, n_rows = size_of(&chains.cells)
    cdef size_t i, step
    sort_by_time(line, chains.cells.grades, &line.older)
    sort_by_time(line, chains.cofaces.grades, &line.order)
    line.parent.resize(n_rows)
    for row in range(n_rows):
        line.parent[line.older.items[row].item] = row
    begin_reduction(&line.reduction, n_rows)
    for step in range(line.order.items.size()):
        poll_at(step)
        j = line.order.items[step].item
        for i in range(relations.start[j], relations.start[j + 1]):
            add_entry(&line.reduction, line.parent[relations.rows[i]])
        row = reduce_column(&line.reduction)
        if row >= 0:
            row = line.older.items[row].item
            add_bar(line, generators[row], chains.cofaces.grades[j])
    for row in range(n_rows):
        if line.reduction.owner[row] < 0:
            j = line.older.items[row].item
            add_bar(line, generators[j], Grade(INFINITY, INFINITY, -1, -1))
    return 0


cdef inline int to_short_tents(Line* line, ShortTents* tents) except -1 nogil:
    """Convert the bars to 16 bits. Return False if a width might not fit."""
    cdef Landscape* landscape = tents.landscape
    cdef double birth, death, earliest = 0
    cdef size_t i
    make_short_tents(tents, line.tents.size())
    for i in range(line.tents.size()):
        birth = time_of(line, line.tents[i].birth)
        death = time_of(line, line.tents[i].death)
        earliest = min(earliest, birth)
        tents.births[i] = <short>max(min(birth, <double>FARTHEST), <double>-FARTHEST)
        tents.lasts[i] = <short>max(min(death - 1, <double>FARTHEST), <double>-FARTHEST)
    tents.origin = line.x
    return 2 * (landscape.x_max - landscape.x_min) - earliest < FARTHEST


cdef inline int sweep_diagonals(
    Module* module, const Diagonals* diagonals, Landscape* landscape
) except -1 nogil:
    """Fill an empty landscape."""
    cdef ShortTents tents
    cdef Line line
    cdef int i, center
    cdef size_t j
    tents.landscape, tents.diagonals = landscape, diagonals
    if module.is_dual:
        find_peaks(&line, &module.ladder)
    for i in range(diagonals.count):
        poll_at(i if module.max_rank < 1000 else 255)
        center = diagonals.centers[diagonals.start[i]]
        line.x, line.y, tents.diagonal = landscape.x[center], landscape.y[center], i
        line.tents.clear()
        if module.is_dual:
            pair_ladder(&line, &module.ladder)
        else:
            pair_graph(&line, &module.graph)
        for j in range(module.others.size()):
            pair_presentation(&line, &module.others[j])
        if suits_short_tents(landscape) and to_short_tents(&line, &tents):
            put_short_tents(&tents, True)
        else:
            add_tents(line.tents, diagonals, i, landscape)
    return 0
