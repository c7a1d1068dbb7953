"""GRIL straight from its definition, sharing nothing with the package.

Vectors over Z/2 are Python integers. Grades and centres are whole grid steps.
"""

from functools import cache
from itertools import combinations, count, product


class Span:
    """A subspace in echelon form. Each vector carries a tag that is summed with it."""

    def __init__(self):
        self.pivots = {}

    def reduce(self, vector, tag=0):
        while pivot := self.pivots.get(vector.bit_length()):
            vector, tag = vector ^ pivot[0], tag ^ pivot[1]
        return vector, tag

    def add(self, vector, tag=0):
        vector, tag = self.reduce(vector, tag)
        if vector:
            self.pivots[vector.bit_length()] = vector, tag
        return vector, tag


def kernel(columns):
    """A basis of the kernel, from (tag, column) pairs."""
    span = Span()
    reduced = [span.add(column, tag) for tag, column in columns]
    return [tag for rest, tag in reduced if not rest]


def quotient(cells, cofaces):
    """Cycles that form a basis of homology, and a span whose tags are coordinates."""
    span, basis = Span(), []
    for _, boundary in cofaces:
        span.add(boundary)
    for cycle in kernel(cells):
        if span.add(cycle, 1 << len(basis))[0]:
            basis.append(cycle)
    return basis, span


def cells_of_simplices(simplices, grades):
    """As `Module` takes them. `grades` has a list of points for each simplex."""
    index = {tuple(sorted(s)): i for i, s in enumerate(simplices)}
    return [
        (len(s) - 1, [index[f] for f in combinations(s, len(s) - 1) if f], grades[i])
        for s, i in index.items()
    ]


def simplicial_module(simplices, grades, dimension):
    return Module(cells_of_simplices(simplices, [[g] for g in grades]), dimension)


class Module:
    """The homology in one dimension, point by point.

    A cell is (dimension, faces, grades), and is there from any of its grades on.
    """

    def __init__(self, cells, dimension):
        self.cells = {dimension: [], dimension + 1: []}
        for i, (q, faces, grades) in enumerate(cells):
            if q in self.cells:
                boundary = sum(1 << face for face in faces)
                self.cells[q] += [(1 << i, boundary, x, y) for x, y in grades]
        self.dimension = dimension
        self.homology = cache(self.homology)
        self.quotient = cache(quotient)  # many points have the same complex
        self.matrix = cache(self.matrix)

    def columns(self, dimension, point):
        cells, (px, py) = self.cells[dimension], point
        return tuple({c: b for c, b, x, y in cells if x <= px and y <= py}.items())

    def homology(self, point):
        return self.quotient(
            self.columns(self.dimension, point), self.columns(self.dimension + 1, point)
        )

    def matrix(self, source, target):
        span = self.homology(target)[1]
        return [span.reduce(cycle)[1] for cycle in self.homology(source)[0]]

    def rank(self, points):
        """The rank of limit to colimit over a connected set of lattice points."""
        if not all(self.homology(point)[0] for point in points):
            return 0
        _, sections, identified = self.limit_and_colimit(points)
        at_first_point = (1 << len(self.homology(points[0])[0])) - 1
        return sum(bool(identified.add(s & at_first_point)[0]) for s in sections)

    def lasting_rank(self, points, center, cycles):
        """How many cycles at the centre are independent in the colimit.

        Each must lie in the complex there, be closed, and extend to a section.
        """
        offset, sections, identified = self.limit_and_colimit(points)
        basis, coordinates = self.homology(center)
        at_center, values = (1 << len(basis)) - 1 << offset[center], Span()
        for section in sections:
            values.add(section & at_center)
        rank = 0
        for cycle in cycles:
            rest, own = coordinates.reduce(cycle)
            assert rest == 0, "It is no cycle of the complex at the centre."
            assert values.reduce(own << offset[center])[0] == 0, "It does not extend."
            rank += bool(identified.add(own << offset[center])[0])
        return rank

    def limit_and_colimit(self, points):
        """Where each point's classes start; the sections; the colimit's relations."""
        offset, total = {}, 0
        for point in points:
            offset[point] = total
            total += len(self.homology(point)[0])

        # A section agrees along each arrow; the colimit identifies along each.
        mismatch, n_equations, identified = [0] * total, 0, Span()
        for (x, y), (dx, dy) in product(points, [(1, 0), (0, 1)]):
            source, target = (x, y), (x + dx, y + dy)
            if target not in offset:
                continue
            for i, image in enumerate(self.matrix(source, target)):
                mismatch[offset[source] + i] ^= image << n_equations
                identified.add(1 << offset[source] + i ^ image << offset[target])
            for i in range(len(self.homology(target)[0])):
                mismatch[offset[target] + i] ^= 1 << n_equations
                n_equations += 1
        sections = kernel((1 << i, column) for i, column in enumerate(mismatch))
        return offset, sections, identified

    def gril(self, center, ell, k_max, worm="staircase"):
        widths = [0] * k_max
        for width in count(1):
            rank = min(self.rank(worm_points(center, width, ell, worm)), k_max)
            if rank == 0:
                return widths
            widths[:rank] = [width] * rank


def worm_points(center, width, ell, worm):
    x, y = center
    return [(x + i, y + j) for i, j in worm_at_origin(width, ell, worm)]


@cache
def worm_at_origin(width, ell, worm):
    """The paper's union of squares."""
    reach, side = (ell - 1) * width, range(-width, width + 1)
    shifts = range(-reach, reach + 1, width if worm == "squares" else 1)
    return sorted({(t + i, j - t) for t in shifts for i in side for j in side})
