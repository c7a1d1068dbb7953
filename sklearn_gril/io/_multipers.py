"""multipers' simplex trees and slicers, through their public methods."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._complex.access import truncated, truncation_of
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Truncation
from .._complex.chain_complex import checked_complex
from .._complex.simplicial import flatten, ungraded_complex
from .._utils.flat_arrays import flatten_indices
from .._utils.validation import as_floats, import_extra
from ._listing import Listing

_TRUNCATION = "_sklearn_gril_truncation"  # an attribute of a Slicer that we made


def from_multipers(tree_or_slicer: Any) -> Bifiltration:
    """Convert a bifiltration from the multipers library to a ``Bifiltration``.

    The axes keep their order and their units. Note that multipers has the length of a
    Rips complex's edges as its first axis, while the builders of this package have half
    that length as their second.

    Values that multipers has squeezed onto a grid are restored. An infinite grade is
    dropped, and so is a cell that has no other grade. The module of a minimal
    presentation stays in its homology dimension.

    Read more in the :doc:`User Guide </files>`.

    Parameters
    ----------
    tree_or_slicer : multipers.SimplexTreeMulti or multipers.Slicer
        The object to convert, which must have two parameters. Each cell may have one
        grade (x, y) or several.

    Returns
    -------
    Bifiltration
    """
    source = tree_or_slicer
    is_slicer = hasattr(source, "get_dimensions")
    if not hasattr(source, "num_parameters") or not (
        is_slicer or hasattr(source, "get_simplices")
    ):
        raise TypeError(
            "Expected a SimplexTreeMulti or a Slicer from multipers; got "
            f"{type(source).__name__}. For gudhi's, use Bifiltration.from_simplex_tree."
        )
    pairs = [] if is_slicer else list(source.get_simplices())
    if len(source.get_dimensions() if is_slicer else pairs) == 0:
        return Bifiltration([], [])
    if source.num_parameters != 2:
        raise ValueError(f"Expected 2 parameters; got {source.num_parameters}.")

    name = "Cell {}".format
    if is_slicer:
        grades, vertices = source.get_filtrations(), None
        faces = flatten_indices(source.get_boundaries())
        dimensions = np.asarray(source.get_dimensions(), dtype=np.int64)
        if faces is None or dimensions.min() < 0:
            raise ValueError("This Slicer has a negative dimension or face.")
        cells = checked_complex(dimensions, *faces, name)
    else:
        simplices, grades = zip(*sorted(pairs, key=lambda p: len(p[0])), strict=True)
        start, vertices = flatten(simplices)
        cells = ungraded_complex(start, vertices)
    values, n_grades = _read_grades(source, grades)
    built = Listing(cells.with_values(values), vertices, n_grades).to_bifiltration(name)
    noted = getattr(source, _TRUNCATION, None)
    return truncated(built, noted and Truncation(*noted))


def _read_grades(
    source: Any, grades: Sequence[Any]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    tables = [np.reshape(grade, (-1, 2)) for grade in grades]
    given = np.concatenate(tables)
    values = given.astype(np.float64)
    if given.dtype.kind == "i":  # the ends of the type stand for the infinities
        values[given == np.iinfo(given.dtype).max] = np.inf
        values[given == np.iinfo(given.dtype).min] = -np.inf
    if source.is_squeezed:
        for column, grid in zip(values.T, source.filtration_grid, strict=True):
            steps = np.r_[-np.inf, as_floats("The grid", grid), np.inf]
            column[:] = steps[np.clip(column + 1, 0, len(steps) - 1).astype(np.intp)]
    return values, np.array([len(table) for table in tables], dtype=np.int64)


def to_multipers(bifiltration: Bifiltration) -> Any:
    """Convert a bifiltration to a ``Slicer`` of the multipers library.

    Use this to compute that library's invariants on the result of a builder.

    Read more in the :doc:`User Guide </files>`.

    Parameters
    ----------
    bifiltration : Bifiltration
        The sample, which may have any kind of cell.

    Returns
    -------
    multipers.Slicer
        The same cells, sorted by increasing dimension, with values in double precision.
    """
    listing = Listing.of(bifiltration)
    multipers = import_extra("multipers", "", "to_multipers")
    is_multicritical = bool((listing.n_grades > 1).any())
    make = multipers.Slicer(
        return_type_only=True, dtype=np.float64, kcritical=is_multicritical
    )
    order = np.argsort(listing.cells.dimensions, kind="stable")
    if len(order) == 0:
        return make()
    values = listing.cells.values
    slicer = make(
        [np.sort(faces).tolist() for faces in listing.faces(order, np.argsort(order))],
        listing.cells.dimensions[order],
        list(map(np.array, listing.grades(order)))
        if is_multicritical
        else values[order],
    )
    if truncation := truncation_of(bifiltration):
        setattr(slicer, _TRUNCATION, tuple(truncation))
    return slicer
