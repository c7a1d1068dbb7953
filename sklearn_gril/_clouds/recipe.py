"""The recommended features of point clouds, as one transformer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._base.components import learn_projection, thin
from .._base.legend import Legend
from .._base.pairs import Catalog, StoredAxis
from .._base.recipe import Recipe, Work
from .._gril.plan import Plan
from .._utils import limits
from .._utils.batches import Batch, map_batches, map_each
from .._utils.validation import check_choice, check_integer
from .alpha_complex import check_alpha_size
from .catalog import CloudCatalog, column_names
from .cloud import Part
from .coordinates import named_x_y_z
from .distances import check_size
from .filters import Filter, RadiusScale, alpha_filter, rips_filter
from .functions import is_column, name_types
from .kind import CloudKind
from .neighborhoods import whole_samples
from .planar import planar_work
from .reading import check_coordinates
from .recipe_choices import choose_complex, choose_types, draw_samples
from .table import Table

Mark = str | int | Callable[[Any], ArrayLike]


class CloudGRIL(CloudKind, Recipe):
    """Turn point clouds, with any marks and types, into GRIL features.

    Samples are as for :class:`AlphaBifiltration`. Each bifiltration grows balls around
    the points, while a second function decides which points are present. These
    functions are used:

    - ``density``: the mean distance to 5 neighbours, on the log scale of the radius;
    - ``density20``: the same to 20 neighbours;
    - ``eccentricity``: the distance from the cloud's mean, over its root mean square;
    - each mark. Beyond 16 marks, 8 principal components take their place.

    All but the first are scaled by their quantiles, and taken in both directions. With
    `types`, the rows of each type are a cloud too, by their own density and by their
    distance to each other type. No feature depends on the cloud's place or orientation.
    They suit ``ExtraTreesClassifier(200, min_samples_leaf=2)``. The pairs are chosen in
    `fit` and stored, so a saved model gives the same features after an upgrade.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes, each of which gives one bifiltration. An entry ``"auto"`` in
        the list stands for the recipe's own. One axis of each pair is ``"radius"``, or
        the radius of one type's rows, such as ``"beta.radius"``. The other is a name
        such as ``"beta.to.Tc"``; a column; a :class:`DistanceTo`; a function from the
        sample to one value a row; or an :class:`Axis`, which names or reverses any of
        those. With a minus sign before a name, the highest values enter first. See
        :doc:`/own_axes`.
    marks : sequence of columns or callables, default=()
        Numbers on the points: a column's name or position, or a function from the
        sample to one value a row.
    types : column, default=None
        A column of categories. A row with none is only in the whole cloud.
    categories : "auto" or sequence, default="auto"
        The values of `types` that get a cloud of their own. All the rest share one, as
        ``others``. ``"auto"`` takes up to 5 types, and of more the 4 commonest. The
        number of pairs grows with the square of their number.
    coordinates : sequence of columns, or str, default=None
        The columns of positions. By default they are those named x, y and z, with any
        common prefix or suffix; or else all numbers that no other argument names.
        Later tables are matched by name with those of training. Of an ``AnnData``, it
        is a key of ``obsm``, by default ``"spatial"``.
    complex : {"auto", "alpha", "rips"}, default="auto"
        ``"auto"`` is the alpha complex up to three dimensions. Beyond those it is Rips,
        unless a training cloud is too large for that. In four or five dimensions
        ``"alpha"`` is much quicker, but it needs gudhi there.
    grid_resolution : float or None, default=0.005
        As in :class:`GRILVectorizer`, like the next six.
    n_centers : int or (int, int), default=(4, 16)
        The centres along each axis.
    ell : int or sequence of int, default=2
        The worm's length.
    k_max : int, default=2
        The greatest rank.
    pooling : str or sequence of str, default=("count", "sum", "norm")
        Summaries over every rank.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        ``"auto"`` is every dimension below the cloud's; beyond three, 0 and 1.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when millimetres follow metres.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    complex_ : {"alpha", "rips"}
        The complex in use.
    types_ : list
        The types that have a cloud of their own, commonest first or as in `categories`.
    components_ : ndarray of shape (8, n_marks) or None
        The principal components of the standardised marks, if any axis uses them.
    max_radius_, min_radius_ : float
        The ends of the scale of lengths, as in :class:`AlphaBifiltration`.
    pairs_ : list of (str, str)
        The names of x and y in each bifiltration. A minus sign marks an axis whose
        highest values enter first.
    centers_ : ndarray of shape (m, 2)
        The centres.
    feature_shape_ : tuple of int
        A row reshapes to this: (pair, dimension, ell, k, centre).

    Examples
    --------
    >>> from sklearn_gril import CloudGRIL
    >>> cells = [[0, 0, "B"], [3, 4, "T"], [0, 9, "T"]]
    >>> CloudGRIL(types=2).fit([cells]).pairs_[5:8]
    [('T.density', 'T.radius'), ('T.to.B', 'T.radius'), ('-T.to.B', 'T.radius')]
    """

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        marks: Sequence[Mark] = (),
        types: str | int | None = None,
        categories: str | Sequence[Any] = "auto",
        coordinates: Sequence[str | int] | str | None = None,
        complex: str = "auto",
        grid_resolution: float | None = 0.005,
        n_centers: int | tuple[int, int] = (4, 16),
        ell: int | tuple[int, ...] = 2,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = ("count", "sum", "norm"),
        homology_dimensions: int | tuple[int, ...] | str = "auto",
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.pairs = pairs
        self.marks = marks
        self.types = types
        self.categories = categories
        self.coordinates = coordinates
        self.complex = complex
        self.grid_resolution = grid_resolution
        self.n_centers = n_centers
        self.ell = ell
        self.k_max = k_max
        self.pooling = pooling
        self.homology_dimensions = homology_dimensions
        self.dtype = dtype
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        given: Any = self.marks
        marks = (
            [given] if isinstance(given, str) or not np.iterable(given) else [*given]
        )
        if not all(is_column(mark) or callable(mark) for mark in marks):
            raise TypeError(
                f"marks must list columns or functions; got {given!r}. For distances "
                "between types of points, name their column in types."
            )
        if not (self.types is None or is_column(self.types)):
            raise TypeError(f"types must be one column, or None; got {self.types!r}.")
        return {
            "marks": marks,
            "types": self.types,
            "coordinates": check_coordinates(self.coordinates),
            "complex": check_choice("complex", self.complex, ("auto", "alpha", "rips")),
        }

    def _catalog(self, samples: list[Any]) -> Catalog:
        columns, counts = column_names(samples), Counter[Any]()
        record: Any = self._form | {"names": columns}  # for a column by its position

        def count_types(sample: Any) -> None:
            if (table := Table(sample, record)).n_rows:
                counts.update(table.count_types(table.find(self.types)))

        if self.types is not None:
            Batch(whole_samples(samples), slice(0, None)).map(count_types)
        self.types_, others = choose_types(counts, self.types, self.categories)
        marks = self._settings["marks"]
        return CloudCatalog(columns, marks, self.types, self.types_, others)

    def _learn_form(self, samples: list[Any]) -> None:
        super()._learn_form(samples)
        if self.coordinates is None:
            self._refuse_flattening(samples)
        self.complex_, self.components_ = self._settings["complex"], None
        if self.complex_ == "auto":
            dimension = self._form["traits"].get("coordinates", 1)
            self.complex_ = choose_complex(max(map(self._size_of, samples)), dimension)
        if any(function[0] == "component" for function in self._functions):
            tables = map_each(partial(self._some_marks, len(samples)), samples, self)
            self._projection, self.components_ = learn_projection(tables)

    def _refuse_flattening(self, samples: list[Any]) -> None:
        """One more pair must not take a coordinate from all the others."""
        in_pairs = [
            c for c in self._named_columns[1] if c not in self._settings["marks"]
        ]
        if not in_pairs:
            return
        tables = (Table(sample, self._form) for sample in whole_samples(samples))
        for table in islice((own for own in tables if own.n_rows), 1):
            if table.annotated:  # whose positions are in no column
                return
            if both := set(map(table.find, in_pairs)) & set(named_x_y_z(table)):
                raise ValueError(
                    f"The column {table.label(min(both))!r} is an axis in pairs, and "
                    "by its name also a coordinate. Say whether it stays one, by "
                    "listing the coordinates."
                )

    def _some_marks(self, n_samples: int, sample: Any) -> Any:
        cloud = self._read(sample)
        if len(cloud.points) == 0:
            return np.empty((0, len(self._settings["marks"])))
        return thin(self._all_marks(cloud), n_samples)

    def _learn(self, samples: list[Any]) -> list[Any]:
        """A search for neighbours is too slow to repeat, and too large to keep."""
        drawn = draw_samples(list(map(self._size_of, samples)))
        batches = [Batch(samples, slice(i, i + 1)) for i in drawn]
        measured = map_batches(self._measure_each, batches, self)
        self._learn_from(measured)
        known = dict(zip(drawn, measured, strict=True))
        return [known.get(i, sample) for i, sample in enumerate(samples)]

    def _measure_each(self, batches: Batch) -> list[Any]:
        return [own for batch in batches for own in self._measure(batch)]

    def _size_of(self, sample: Any) -> int:
        try:
            return len(sample)
        except TypeError:  # `_read` knows what to say
            return 0

    def _auto_dimensions(self) -> tuple[int, ...]:
        dimension = self._form["traits"].get("coordinates", 1)
        return tuple(range(dimension if dimension <= 3 else 2))

    def _top_dimension(self) -> int:
        if self.complex_ == "alpha":
            return self._form["traits"].get("coordinates", 1)
        return max(self._plan().dimensions) + 1

    def _check_size(self, part: Part) -> None:
        n_points, dimension = part.geometry.points.shape
        if self.complex_ == "alpha":
            check_alpha_size(n_points, dimension)
        else:
            check_size(n_points, n_points)

    def _complex(self, part: Part, scale: RadiusScale) -> Filter:  # type: ignore[override]
        if self.complex_ == "alpha":
            return alpha_filter(part, scale, "ties" not in self._form["waived"])
        top = max(self._plan().dimensions)
        check_integer("homology_dimensions", top, 0, limits.CLIQUE_DIMENSION - 1)
        return rips_filter(part, scale, top)

    def _work(self, plan: Plan, batch: Batch) -> Iterator[Work]:
        if self.complex_ != "alpha" or self._form["traits"].get("coordinates", 3) > 2:
            yield from super()._work(plan, batch)
            return
        for own, measured in self._measured(batch):
            yield from planar_work(self, measured, slice(own.start, own.stop))

    def _prefix(self, x: int, y: int) -> str:
        """A radius has one direction, and its type is not told twice."""
        is_one_type = self._function_of(x)[2] == self._function_of(y)[2]

        def word(axis: StoredAxis) -> str:
            if self._functions[axis["function"]][0] != "radius":
                return f"{axis['name']}_{'down' if axis['falls'] else 'up'}"
            return "radius" if is_one_type and not axis["is_renamed"] else axis["name"]

        return f"{word(self._axes[x])}_{word(self._axes[y])}"

    def _legends(self) -> list[list[Legend]]:
        """A radius tells its type, unless the other axis does."""
        legends = super()._legends()
        for own, pair in zip(legends, self._pairs, strict=True):
            rows = [self._function_of(axis)[2] for axis in pair]
            for i in 0, 1:
                if rows[i] and not (rows[1 - i] or self._axes[pair[i]]["is_renamed"]):
                    name = f"{name_types(rows[i])}: radius"
                    own[i] = own[i]._replace(name=name, label=name)
        return legends

    def _check_fit(self) -> None:
        check_choice("complex_", self.complex_, ("alpha", "rips"))
        super()._check_fit()
