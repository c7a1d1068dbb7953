"""A cloud for each cell of a tissue: the rows around it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .._input.schema import Schema
from .._utils.data_frames import Frame, is_frame
from .._utils.validation import as_array, check_real
from .cloud import Cloud
from .grouping import find_groups
from .reading import Columns, check_coordinates, read_cloud
from .table import SomeRows, Table, TableRules

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


def neighborhoods(
    sample: Any,
    radius: float,
    *,
    by: Any = None,
    around: Any = None,
    coordinates: Any = None,
) -> Neighborhoods:
    """Make a small cloud around each point of one large cloud.

    Use this to get features for each cell of a tissue, and not for the tissue as a
    whole. Any transformer of clouds takes the result, and gives one row of features for
    each neighbourhood. If you explain such a feature, the positions that you get are
    rows of the whole sample.

    Read more in the :doc:`User Guide </tissue>`.

    Parameters
    ----------
    sample : array-like, DataFrame or AnnData
        One cloud, with a row for each point. It is not copied, so do not change its
        rows while the result is in use.
    radius : float
        The radius of each neighbourhood, in the units of the coordinates. A point at
        this distance, up to rounding, is included. A larger radius gives larger clouds,
        which take longer to turn into features.
    by : column name, or list of them, default=None
        If `sample` holds several slides or images, the column that tells them apart.
        Points are then neighbours only within one of them, and the neighbourhoods still
        come in the order of the rows. An AnnData with several slides in
        ``uns["spatial"]`` needs it.
    around : array-like of bool or int, default=None
        The points that get a neighbourhood, as a boolean mask or as row numbers. By
        default all do. The other points can still be neighbours.
    coordinates : sequence of columns, or str, default=None
        The columns that hold the points' positions, or for an AnnData a key of
        ``obsm``. By default they are chosen as by :class:`CloudGRIL`. The transformer
        that takes the result uses the same columns, unless it has `coordinates` of its
        own.

    Returns
    -------
    sequence
        The neighbourhoods, each of which is found only when it is read. An item has
        three attributes: ``center`` is the row number of its central point in `sample`,
        ``rows`` holds those of all its points, and ``cloud`` is those rows of `sample`.

    Examples
    --------
    >>> from sklearn_gril import neighborhoods
    >>> cells = [[0, 0], [3, 4], [0, 9]]
    >>> [own.rows.tolist() for own in neighborhoods(cells, 6)]
    [[0, 1], [0, 1, 2], [1, 2]]
    """
    if check_real("radius", radius, 0) == 0:
        raise ValueError("radius must be positive.")
    if getattr(sample, "ndim", 2) != 2:
        raise ValueError(
            f"sample must be one cloud; got the shape {sample.shape}. For several, "
            "chain the neighbourhoods of each in one list."
        )
    coordinates = check_coordinates(coordinates)
    if (table := Table(sample)).is_periodic or table.atoms:
        raise TypeError(
            "neighborhoods takes an array, a table or an AnnData, with no period; got "
            f"a {type(sample).__name__}."
        )
    keys, slide = _find_slides(table, by)
    whole = read_cloud(table, Columns(coordinates, [], keys))
    if keys and not table.annotated:  # or the transformer would take `by` for one
        coordinates = whole.coordinates
    centers = _check_around(around, len(whole.points))
    points = whole.points
    if keys:  # one more coordinate puts each slide out of the others' reach
        points = np.column_stack([points, 2.0 * radius * slide])
    search = _Search(KDTree(points), whole.points, radius, _reach(whole, radius))
    return Neighborhoods(sample, coordinates, search, centers)


def _find_slides(table: Table, by: Any) -> tuple[list[Any], _Ids]:
    """The names of the columns `by`, and the slide of each row."""
    if by is not None:
        columns, _, slide = find_groups(
            table.data.obs if table.annotated else table.data, by
        )
        return [table.names[j] for j in columns], slide
    if table.annotated and len(slides := table.annotated.slides()) > 1:
        raise ValueError(
            f"The AnnData lists the slides {slides[:10]} in uns['spatial'], and their "
            "cells are no neighbours. Name the column of obs that tells them apart, as "
            "in by='library_id'."
        )
    return [], np.zeros(table.n_rows, dtype=np.int64)


def _reach(whole: Cloud, radius: float) -> _Floats:
    """By point, the radius and its rounding, so that a lattice's step is within it."""
    table, source = whole.table, whole.table.data
    if table.annotated:
        key = table.annotated.key_of(whole.coordinates)
        source = table.annotated.entry(key) if key else source.obs
    arrays = [source]
    if is_frame(source):
        frame = Frame.read(source)
        arrays = [frame.array(j) for j, n in enumerate(frame.names) if n in whole.names]
    sizes = np.abs(whole.points).max(axis=1)
    rounding = _eps(radius) * radius + 2 * max(map(_eps, arrays), default=0) * sizes
    return float(radius) + np.clip(rounding, 1e-9 * radius, 1e-3 * radius)


def _eps(numbers: Any) -> float:
    is_single = str(getattr(numbers, "dtype", "")).endswith("float32")
    return float(np.finfo(np.float32 if is_single else np.float64).eps)


class _Search(NamedTuple):
    tree: KDTree
    points: _Floats
    radius: float
    reach: _Floats

    def around(self, rows: Any, is_exact: bool = False, **options: bool) -> Any:
        reach = self.radius if is_exact else self.reach[rows]
        return self.tree.query_ball_point(self.tree.data[rows], reach, **options)


def _check_around(around: Any, n_rows: int) -> _Ids:
    rows = np.arange(n_rows, dtype=np.int64)
    chosen = rows if around is None else as_array(around)
    if chosen.dtype == bool and chosen.shape == (n_rows,):
        return rows[chosen]
    is_whole = chosen.dtype.kind in "iu" or chosen.size == 0
    if not (is_whole and chosen.ndim == 1 and (abs(chosen + 0.5) < n_rows).all()):
        raise ValueError(
            f"around must be a mask with an entry for each of the {n_rows:,} rows, or "
            f"a list of positions among them; got {chosen.dtype} of the shape "
            f"{chosen.shape}. For a type, compare its column with it."
        )
    if n_rows == len(chosen) > 2 and chosen.min() >= 0 and chosen.max() <= 1:
        raise ValueError("around looks like a mask of 0 and 1. Pass around == 1.")
    return rows[chosen.astype(np.int64)]


class Neighborhoods(Sequence["Neighborhood"]):
    def __init__(
        self, sample: Any, coordinates: Any, search: _Search, centers: _Ids
    ) -> None:
        self.sample, self.coordinates = sample, coordinates
        self.radius, self.centers, self._search = search.radius, centers, search

    def __len__(self) -> int:
        return len(self.centers)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, Integral):
            return Neighborhood(self, range(len(self))[int(index)])
        centers = self.centers[index]
        return Neighborhoods(self.sample, self.coordinates, self._search, centers)

    def __iter__(self) -> Iterator[Neighborhood]:
        return (Neighborhood(self, index) for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<{len(self):,} neighborhoods of radius {self.radius:g}>"

    @cached_property
    def sizes(self) -> _Ids:
        """How many rows each has."""
        return self._search.around(self.centers, return_length=True)


class _Readings(dict[Any, Any]):
    """A cache of the whole sample, as one call reads it. It is pickled as empty."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _Readings, ()


class Neighborhood:
    __slots__ = ("_all", "_index", "_readings")

    def __init__(
        self, among: Neighborhoods, index: int, readings: _Readings | None = None
    ) -> None:
        self._all, self._index, self._readings = among, index, readings

    @property
    def whole(self) -> Any:
        return self._all.sample

    @property
    def center(self) -> int:
        return int(self._all.centers[self._index])

    @property
    def rows(self) -> _Ids:
        return self._find_rows(is_exact=False)

    def _find_rows(self, is_exact: bool) -> _Ids:
        found = self._all._search.around(self.center, is_exact, return_sorted=True)
        return np.array(found, dtype=np.int64)

    @property
    def cloud(self) -> Any:
        return SomeRows(Table(self.whole), self.rows).data

    def __len__(self) -> int:
        return int(self._all.sizes[self._index])

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        return np.asarray(self.cloud, dtype)

    def __repr__(self) -> str:
        return f"<the neighborhood of row {self.center}, with {len(self.rows):,} rows>"

    def whole_cloud(self, named: Columns, schema: Schema, rules: TableRules) -> Cloud:
        readings = {} if self._readings is None else self._readings
        if "whole" not in readings:
            readings["whole"] = self._read_all(named, Table(self.whole, schema, rules))
        return readings["whole"]

    def _read_all(self, named: Columns, table: Table) -> Cloud:
        own, searched = self._all.coordinates, self._all._search.points
        whole = read_cloud(table, named._replace(coordinates=named.coordinates or own))
        if len(whole.points) != len(searched):
            raise ValueError("The sample has changed. Call neighborhoods again.")
        if own is None and not np.array_equal(np.sort(whole.points), np.sort(searched)):
            raise ValueError(
                "The neighbours were found by other columns than this transformer's "
                "coordinates, or those have changed. Pass coordinates to neighborhoods."
            )
        return whole

    def cut_from(self, whole: Cloud, is_exact: bool) -> Cloud:
        """Give it the whole sample's form, as a few rows cannot show the units."""
        rows = self._find_rows(is_exact)
        cloud = Cloud(whole.points[rows], SomeRows(whole.table, rows), whole.form)
        cloud.marks = {key: marks[rows] for key, marks in whole.marks.items()}
        cloud.origins = rows
        return cloud


def sharing_readings(samples: list[Any]) -> list[Any]:
    """Let the neighbourhoods of one call share a cache, to read each sample once."""
    readings: dict[int, _Readings] = {}
    for i, sample in enumerate(samples):
        if type(sample) is Neighborhood:
            shared = readings.setdefault(id(sample._all._search), _Readings())
            samples[i] = Neighborhood(sample._all, sample._index, shared)
    return samples


def whole_samples(samples: list[Any]) -> list[Any]:
    """Replace neighbourhoods by their whole samples, in which to look for types.

    A fit then also knows the types that lie in no neighbourhood. A whole sample stands
    for the first of its neighbourhoods, and an empty cloud for the others.
    """
    found, seen = list(samples), set()
    for i, sample in enumerate(samples):
        if type(sample) is Neighborhood:
            found[i] = [] if id(sample.whole) in seen else sample.whole
            seen.add(id(sample.whole))
    return found
