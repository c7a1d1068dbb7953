"""Let edges share their capacities, so that those stay in the cache.

The crest of a path is the greatest x, the greatest y and the greatest x + y on it. It
determines the path's greatest u and least s at every centre. A grid has few distinct
crests, however large the graph, and edges with the same crest share one row of lanes.

Elimination can make one edge stand for several paths. Only if none of their crests is
below the others does that edge need a row of its own.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll_at
from .elimination cimport Elimination, Shortcut

cdef enum:
    NO_PATH = -1  # the class of an edge before any shortcut reaches it


cdef struct Crest:
    short x
    short y
    short sum
    short is_grounded  # whether the path touches the ground, which carries no span


# An open-addressing hash set.
cdef struct Crests:
    vector[Crest] distinct
    vector[int] slots  # a crest or -1; a power of two of them


cdef inline uint64_t packed(Crest c) noexcept nogil:
    return (<uint64_t>c.x << 16 | c.y) << 32 | c.sum << 1 | c.is_grounded


cdef inline Crest joined(Crest a, Crest b) noexcept nogil:
    """The crest of two paths end to end."""
    return Crest(
        max(a.x, b.x), max(a.y, b.y), max(a.sum, b.sum), a.is_grounded | b.is_grounded
    )


cdef inline Crest met(Crest a, Crest b) noexcept nogil:
    """The greatest crest that is at or below both, ignoring the ground."""
    return Crest(min(a.x, b.x), min(a.y, b.y), min(a.sum, b.sum), False)


cdef inline bint is_at_most(Crest a, Crest b) noexcept nogil:
    return packed(joined(a, b)) == packed(b)


cdef inline int* slot_of(Crests* crests, Crest crest) noexcept nogil:
    cdef size_t slot = packed(crest) * 0x9E3779B97F4A7C15ULL >> 32
    cdef int* found
    while True:
        found = &crests.slots[slot & (crests.slots.size() - 1)]
        if found[0] < 0 or packed(crests.distinct[found[0]]) == packed(crest):
            return found
        slot += 1


cdef inline int number_of(Crests* crests, Crest crest) except -1 nogil:
    cdef int i, n_distinct = <int>crests.distinct.size()
    cdef int* slot
    if 2 * crests.distinct.size() >= crests.slots.size():
        refill(&crests.slots, max(<size_t>64, 4 * crests.slots.size()), -1)
        for i in range(n_distinct):
            poll_at(i)
            slot_of(crests, crests.distinct[i])[0] = i
    slot = slot_of(crests, crest)
    if slot[0] < 0:
        slot[0] = n_distinct
        crests.distinct.push_back(crest)
    return slot[0]


cdef inline int take_shortcut(
    Crests* crests, Shortcut cut, Elimination* plan
) except? -1 nogil:
    """Apply a shortcut to its edge, and return that edge's new class.

    `cut` holds classes in place of edges. A class is the number of a crest, `NO_PATH`,
    or -2 - i for the i-th edge that has a row of its own.
    """
    cdef Crest path
    cdef int own = cut.edge
    if min(cut.first, cut.second) >= 0 and cut.edge >= NO_PATH:
        path = joined(crests.distinct[cut.first], crests.distinct[cut.second])
        if cut.edge == NO_PATH or is_at_most(path, crests.distinct[cut.edge]):
            return number_of(crests, path)
        if is_at_most(crests.distinct[cut.edge], path):
            return cut.edge
    if cut.edge >= NO_PATH:
        own = -2 - plan.n_edges
        plan.n_edges += 1
    if cut.edge >= 0:
        plan.shortcuts.push_back(Shortcut(cut.edge, cut.edge, own))
    plan.shortcuts.push_back(Shortcut(cut.first, cut.second, own))
    return own


cdef inline int row_of(Crests* crests, int edge_class) noexcept nogil:
    return edge_class if edge_class >= 0 else crests.distinct.size() - 2 - edge_class


cdef inline int share_capacities(
    Elimination* plan, vector[Crest]* given
) except -1 nogil:
    """Renumber the plan's edges so that those with equal crests are one edge.

    `given` holds the crest of each edge on entry, and the distinct crests on return.
    """
    cdef vector[Shortcut] shortcuts
    cdef vector[int] classes
    cdef Crests crests
    cdef Shortcut cut
    cdef size_t i
    classes.resize(plan.n_edges, NO_PATH)
    for i in range(given.size()):
        poll_at(i)
        classes[i] = number_of(&crests, given[0][i])
    shortcuts.swap(plan.shortcuts)
    plan.n_edges = 0
    for i in range(shortcuts.size()):
        poll_at(i)
        cut = shortcuts[i]
        cut = Shortcut(classes[cut.first], classes[cut.second], classes[cut.edge])
        classes[shortcuts[i].edge] = take_shortcut(&crests, cut, plan)

    plan.n_edges += <int>crests.distinct.size()
    for i in range(plan.shortcuts.size()):
        cut = plan.shortcuts[i]
        plan.shortcuts[i] = Shortcut(
            row_of(&crests, cut.first),
            row_of(&crests, cut.second),
            row_of(&crests, cut.edge),
        )
    for i in range(plan.steps.size()):
        plan.steps[i].edge = row_of(&crests, classes[plan.steps[i].edge])
    for i in range(plan.core.size()):
        plan.core[i].edge = row_of(&crests, classes[plan.core[i].edge])
    given.swap(crests.distinct)
    return 0
