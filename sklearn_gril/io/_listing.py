"""Complexes as other programs list them: each cell once, with all its grades."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.access import assemble, cells_of, check_bifiltration, vertices_of
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Cells, Namer, check_faces_come_first
from .._complex.multicritical import (
    minimal_points,
    resolve_staircases,
    unresolve,
    vertices_of_copies,
)
from .._complex.simplicial import recognize_simplices
from .._utils.flat_arrays import owners_of, starts_of

_Ids = NDArray[np.int64]


class Listing(NamedTuple):
    cells: Cells  # a valid complex, whose `values` are all the grades
    vertices: _Ids | None  # if the cells are known to be simplices
    n_grades: _Ids

    @classmethod
    def of(cls, bifiltration: Any) -> "Listing":
        check_bifiltration(bifiltration)
        return cls(*unresolve(cells_of(bifiltration), vertices_of(bifiltration)))

    def grades(self, rows: NDArray[np.intp]) -> Iterator[NDArray[np.float64]]:
        return _parts(self.cells.values, starts_of(self.n_grades), rows)

    def faces(self, rows: NDArray[np.intp], ids: _Ids) -> Iterator[_Ids]:
        """The faces of those cells, with ids[i] for cell i."""
        return _parts(ids[self.cells.faces], self.cells.start, rows)

    def simplices(self) -> Iterator[_Ids]:
        assert self.vertices is not None
        start = starts_of(self.cells.dimensions + 1)
        return (self.vertices[i:j] for i, j in pairwise(start))

    def to_bifiltration(self, name: Namer) -> Bifiltration:
        """Check the grades. Drop those with inf, and any cell that then has none."""
        values, owners = self.cells.values, owners_of(starts_of(self.n_grades))
        is_valid = (values > -np.inf).all(axis=1)
        if not is_valid.all():
            row = is_valid.argmin()
            raise ValueError(
                f"{name(owners[row])} has the grade {values[row].tolist()}. It must be "
                "finite, or inf if it is never reached."
            )
        (reached,) = np.nonzero((values < np.inf).all(axis=1))
        minimal = reached[minimal_points(values[reached], owners[reached])]
        n_grades = np.bincount(owners[minimal], minlength=len(self.n_grades))
        (kept,) = n_grades.nonzero()
        cells, vertices = self._subcomplex(n_grades > 0, name)
        if vertices is None:
            cells, vertices = recognize_simplices(cells)

        def name_kept(cell: Any) -> str:
            return name(kept[cell])

        values, n_grades = values[minimal], n_grades[kept]
        if len(values) == len(kept):
            check_faces_come_first(cells.with_values(values), name_kept)
            return assemble(cells.with_values(values), vertices)
        if vertices is not None:
            start = starts_of(cells.dimensions + 1)
            vertices = vertices_of_copies(start, vertices, n_grades)
        return assemble(
            resolve_staircases(cells, n_grades, values, name_kept), vertices
        )

    def _subcomplex(
        self, is_kept: NDArray[np.bool_], name: Namer
    ) -> tuple[Cells, _Ids | None]:
        cells, vertices = self.cells, self.vertices
        cofaces = owners_of(cells.start)
        is_orphan = is_kept[cofaces] & ~is_kept[cells.faces]
        if is_orphan.any():
            cell, face = cofaces[is_orphan.argmax()], cells.faces[is_orphan.argmax()]
            raise ValueError(
                f"{name(cell)} enters, but its face {name(face).partition(' ')[2]} has "
                "only infinite grades."
            )
        if vertices is not None:
            vertices = vertices[is_kept.repeat(cells.dimensions + 1)]
        faces = (is_kept.cumsum() - 1)[cells.faces[is_kept[cofaces]]].astype(np.intc)
        start = starts_of(np.diff(cells.start)[is_kept])
        return Cells(cells.dimensions[is_kept], start, faces, cells.values), vertices


def _parts(entries: NDArray[Any], start: _Ids, rows: NDArray[np.intp]) -> Iterator[Any]:
    return (entries[i:j] for i, j in zip(start[rows], start[rows + 1], strict=True))
