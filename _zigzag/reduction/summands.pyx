"""Split a presentation into independent parts. GRIL of a sum merges the parts' values.

This is a heuristic, not a full decomposition: changes of basis that respect the
grades are made for as long as they remove entries.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, clear_layer, size_of
from ..structures.columns cimport Matrix, end_column, refill
from ..structures.complex cimport Grade, is_at_most
from ..structures.interrupt cimport poll_at

# The rows or the columns of a matrix, each with its entries in any order.
ctypedef vector[vector[int]] Lines

cdef enum:
    # Counting overlaps along or through longer lines would take quadratic time.
    LONGEST_LINE = 64
    MAX_ROUNDS = 3


cdef inline int toggle(vector[int]* line, int entry) except -1 nogil:
    cdef size_t i
    for i in range(line.size()):
        if line[0][i] == entry:
            line[0][i] = line.back()
            line.pop_back()
            return 0
    line.push_back(entry)
    return 0


cdef int shorten(
    Lines& lines, Lines& crossing, const vector[Grade]& grades, bint are_relations
) except -1 nogil:
    """Add one line to another wherever that shortens it. Return how often it did.

    `crossing` is the transpose of `lines`. To respect the grades, a relation may
    receive only one of lower or equal grade, and a generator's row only one of higher
    or equal grade.
    """
    cdef vector[int] overlap, touched
    cdef int target, source, entry, best, gain, best_gain, n_added = 0
    refill(&overlap, lines.size(), 0)
    for target in range(<int>lines.size()):
        poll_at(target)
        while 1 < lines[target].size() <= LONGEST_LINE:
            touched.clear()
            for entry in lines[target]:
                if crossing[entry].size() <= LONGEST_LINE:
                    for source in crossing[entry]:
                        if overlap[source] == 0:
                            touched.push_back(source)
                        overlap[source] += 1
            best, best_gain = -1, 0
            for source in touched:
                gain = 2 * overlap[source] - <int>lines[source].size()
                overlap[source] = 0
                if gain > best_gain and source != target and (
                    is_at_most(grades[source], grades[target])
                    if are_relations
                    else is_at_most(grades[target], grades[source])
                ):
                    best, best_gain = source, gain
            if best < 0:
                break
            for entry in lines[best]:
                toggle(&lines[target], entry)
                toggle(&crossing[entry], target)
            n_added += 1
    return n_added


cdef int label_parts(Lines& rows, Lines& columns, vector[int]* part_of) except -1 nogil:
    """Give each generator the number of its diagonal block. Return how many there are.

    The blocks whose relations all have at most two generators are graphs, and together
    form part 0.
    """
    cdef vector[int] block, is_seen
    cdef int root, generator, relation, other, n_parts = 1
    cdef size_t visited
    cdef bint is_graph
    refill(part_of, rows.size(), -1)
    refill(&is_seen, columns.size(), False)
    for root in range(<int>rows.size()):
        if part_of[0][root] >= 0:
            continue
        refill(&block, 1, root)
        part_of[0][root], visited, is_graph = 0, 0, True
        while visited < block.size():
            for relation in rows[block[visited]]:
                if is_seen[relation]:
                    continue
                is_seen[relation] = True
                is_graph &= columns[relation].size() <= 2
                for other in columns[relation]:
                    if part_of[0][other] < 0:
                        part_of[0][other] = 0
                        block.push_back(other)
            visited += 1
        if not is_graph:
            for generator in block:
                part_of[0][generator] = n_parts
            n_parts += 1
    return n_parts


cdef int split_summands(Chains* module, vector[Chains]* parts) except -1 nogil:
    """Part 0, which may be empty, is a graph. The presentation must be minimal."""
    cdef Matrix* matrix = &module.cofaces.boundary
    cdef Lines rows, columns
    cdef vector[int] part_of, position
    cdef Chains* part
    cdef int j, generator, _
    cdef size_t i
    rows.resize(size_of(&module.cells))
    columns.resize(size_of(&module.cofaces))
    for j in range(size_of(&module.cofaces)):
        for i in range(matrix.start[j], matrix.start[j + 1]):
            columns[j].push_back(matrix.rows[i])
            rows[matrix.rows[i]].push_back(j)
    for _ in range(MAX_ROUNDS):
        if not (
            shorten(columns, rows, module.cofaces.grades, True)
            + shorten(rows, columns, module.cells.grades, False)
        ):
            break

    parts.clear()
    parts.resize(label_parts(rows, columns, &part_of))
    for i in range(parts.size()):
        clear_layer(&parts[0][i].faces)
        clear_layer(&parts[0][i].cells)
        clear_layer(&parts[0][i].cofaces)
    for generator in range(size_of(&module.cells)):
        part = &parts[0][part_of[generator]]
        position.push_back(size_of(&part.cells))
        part.cells.grades.push_back(module.cells.grades[generator])
        end_column(&part.cells.boundary)
    for j in range(size_of(&module.cofaces)):
        part = &parts[0][part_of[columns[j][0]]]
        part.cofaces.grades.push_back(module.cofaces.grades[j])
        for generator in columns[j]:
            part.cofaces.boundary.rows.push_back(position[generator])
        end_column(&part.cofaces.boundary)
    return 0
