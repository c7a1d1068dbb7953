"""The recommended features of point clouds, as one transformer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._base.axis_scales import apply_scale, learn_scale
from .._base.components import count_components, learn_projection, project
from .._base.form import Form
from .._base.legend import Axis, Layout, mirrored_axis, name_function
from .._base.recipe import Block, Pair, Recipe
from .._gril.plan import Plan
from .._utils import limits
from .._utils.batches import Batch, map_batches, naming_sample
from .._utils.validation import check_choice, check_integer
from .alpha_complex import check_alpha_size
from .distances import check_size
from .length_scale import (
    auto_radius,
    check_radii,
    least_radius,
    scale_lengths,
    unscale_lengths,
)
from .radial import Filter, alpha_filter, empty_filter, rips_filter
from .reading import lay_out_table
from .recipe_axes import (
    KINDS,
    WHOLE,
    Function,
    MeasuredCloud,
    choose_functions,
    describe,
    evaluate,
    named_columns,
    read_marked,
    split_parts,
)
from .recipe_choices import (
    MAX_MARKS,
    check_columns,
    choose_complex,
    choose_types,
    survey,
)
from .table import Table

_Floats = NDArray[np.float64]
Mark = str | int | Callable[[Any], ArrayLike]


class CloudGRIL(Recipe):
    """Turn point clouds, with any marks and types, into GRIL features.

    Samples are as for :class:`AlphaBifiltration`. The radius, on its log scale, is
    paired with each of these, of which all but the first go by their quantiles and in
    both directions:

    - ``density``: the mean distance to 5 neighbours, on the radius's scale;
    - ``density20``: the same to 20 neighbours;
    - ``eccentricity``: the distance from the cloud's mean, over its root mean square;
    - each mark.

    With `types`, the rows of each type are a cloud too, by their own density and by
    their distance to each other type. No feature depends on the cloud's place or
    orientation. They suit ``ExtraTreesClassifier(200, min_samples_leaf=2)``.

    More than 8 marks are reduced to 8 principal components, and of more than 5 types
    all but the 4 commonest count as one. So there are at most 66 bifiltrations; a plain
    cloud has 5. The choice of pairs may improve between releases; a fitted transformer
    keeps its own.

    Parameters
    ----------
    marks : sequence of columns or callables, default=()
        Numbers on the points: a column's name or position, or a function from the
        sample to one value a row.
    types : column, default=None
        A column of categories. A row with none is only in the whole cloud.
    coordinates : sequence of columns, default=None
        The columns of positions. By default they are those named x, y and z, with any
        common prefix or suffix; or else all numbers that no other argument names.
        Later tables are matched by name with those of training.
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
        The types that have a cloud of their own, commonest first.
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

    _sample_noun, _sample_axes = "cloud", 2
    _choices: dict[str, Any]

    def __init__(
        self,
        *,
        marks: Sequence[Mark] = (),
        types: str | int | None = None,
        coordinates: Sequence[str | int] | None = None,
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
        self.marks = marks
        self.types = types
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

    def _choose(self, samples: list[Any]) -> list[Any]:
        settings = check_columns(self.marks, self.types, self.coordinates)
        asked = check_choice("complex", self.complex, ("auto", "alpha", "rips"))
        self._choices, n_marks = settings, len(settings["marks"])
        self._learn_form(samples)
        read = partial(survey, settings, self._form, len(samples))
        surveys = map_batches(partial(Batch.map, function=read), samples, self)
        shapes, marks, counts = zip(*surveys, strict=True)
        self.complex_ = choose_complex(shapes) if asked == "auto" else asked
        self.types_, has_others = choose_types(counts, settings["types"])
        projection = (
            learn_projection(marks, MAX_MARKS) if any(map(len, marks)) else None
        )
        n_types = len(self.types_) + has_others
        functions = choose_functions(count_components(projection, n_marks), n_types)
        self._choices = settings | {
            "projection": projection,
            "functions": list(map(tuple, functions)),
        }
        self.pairs_ = self._axis_names()
        return samples

    def _size_of(self, sample: Any) -> int:
        try:
            return len(sample)
        except TypeError:  # `read_marked` knows what to say
            return 0

    def _auto_dimensions(self) -> tuple[int, ...]:
        dimension = self._form["traits"].get("coordinates", 1)
        return tuple(range(dimension if dimension <= 3 else 2))

    def _functions(self) -> list[Function]:
        return [Function(*function) for function in self._choices["functions"]]

    def _n_axes(self) -> int:
        return len(self._functions()) + 1  # the last is the radius

    def _directions(self) -> list[tuple[int, Function, bool]]:
        """By pair: the index of x, x, and whether its highest values come first."""
        return [
            (i, function, falls)
            for i, function in enumerate(self._functions())
            for falls in ((False, True) if function.scale else (False,))
        ]

    def _names(self) -> tuple[list[str], list[str]]:
        """Of the marks, and of the types."""
        marks = _distinct(
            [
                name_function(m) if callable(m) else str(m)
                for m in self._choices["marks"]
            ]
        )
        if self._choices["projection"] is not None:
            marks = [f"component{i}" for i in range(MAX_MARKS)]
        return marks, _distinct([*map(str, self.types_), "others"])

    def _pairs(self) -> list[Pair]:
        (marks, types), radius, pairs = self._names(), self._n_axes() - 1, []
        for i, (part, kind, which), falls in self._directions():
            prefix = "" if part == WHOLE else f"{types[part]}."
            if kind in ("mark", "distance"):
                kind = (
                    f"mark.{marks[which]}" if kind == "mark" else f"to.{types[which]}"
                )
            name = f"{prefix}{kind}_{'down' if falls else 'up'}_radius"
            axis_names = prefix + kind, f"{prefix}radius"
            pairs.append(Pair(name, axis_names, (i, radius), (falls, False)))
        return pairs

    def _axis(self, index: int, falls: bool, name: str) -> Axis:
        if index == self._n_axes() - 1:
            return Axis("radius", "radius", self._unscale_lengths)
        name, label = describe(self._functions()[index], *self._names())
        if self._scales[index]["name"] is None:
            return Axis(name, label, self._unscale_lengths)
        return mirrored_axis(name, label, self._scales[index], falls)

    def _lay_out(self, sample: Any) -> Layout:
        return lay_out_table(Table(sample, self._form), named_columns(self._choices))

    def _form_of(self, sample: Any) -> Form:
        return read_marked(sample, self._choices, self._form, False).form

    def _measure(self, batch: Batch) -> list[MeasuredCloud]:
        return batch.map(partial(self._measure_one, self._functions()))

    def _measure_one(self, functions: list[Function], sample: Any) -> MeasuredCloud:
        points, marks, table, form = read_marked(sample, self._choices, self._form)
        self._check_form(form)
        types = np.full(table.n_rows, WHOLE)
        if self.types_ and table.n_rows:
            types = table.type_numbers(table.find(self._choices["types"]), self.types_)
        parts = split_parts(points, types, {function.part for function in functions})
        for _, positions in parts.values():
            if self.complex_ == "alpha":
                check_alpha_size(*positions.points.shape)
            else:
                check_size(len(positions.points), len(positions.points))
        marks = project(self._choices["projection"], marks)
        return MeasuredCloud(parts, evaluate(functions, parts, marks))

    def _learn(self, measured: list[MeasuredCloud]) -> None:
        widths, spacings = [0.0], [np.empty(0)]
        for parts, (density, *_) in measured:
            if parts:
                own = parts[WHOLE].positions
                widths.append(own.width)
                spacings.append(density[np.unique(own.merged, return_index=True)[1]])
        self.max_radius_ = auto_radius(widths, spacings)
        self.min_radius_ = least_radius(spacings, self.max_radius_)
        self._scales = []
        for i, function in enumerate(self._functions()):
            values = [
                v for cloud in measured if np.isfinite(v := cloud.values[i]).all()
            ]
            n_values = sum(map(len, values))
            self._scales.append(learn_scale(function.scale, values, n_values))
        self._scales.append({"name": None})

    def _scale_lengths(self, lengths: _Floats) -> _Floats:
        return scale_lengths("log", lengths, self.min_radius_, self.max_radius_)

    def _unscale_lengths(self, levels: _Floats) -> _Floats:
        return unscale_lengths("log", levels, self.min_radius_, self.max_radius_)

    def _scale(self, i: int, function: Function, values: _Floats) -> _Floats:
        if function.scale is None:
            return self._scale_lengths(values)
        if np.isinf(values).any():  # with no target, all are beyond every quantile
            return np.ones(len(values))
        return apply_scale(self._scales[i], values)

    def _filter(self, part: int, plan: Plan, cloud: MeasuredCloud) -> Filter:
        if part not in cloud.parts:
            return empty_filter
        rows, positions = cloud.parts[part]
        if self.complex_ == "alpha":
            joins_ties = "ties" not in self._form["waived"]
            return alpha_filter(positions, rows, self._scale_lengths, joins_ties)
        top = max(plan.dimensions)
        check_integer("homology_dimensions", top, 0, limits.CLIQUE_DIMENSION - 1)
        return rips_filter(positions, rows, self._scale_lengths, top)

    def _grade(self, measured: Batch, plan: Plan) -> Iterator[Block]:
        """A cloud at a time, since each part's complex is held for all its pairs."""
        by_part = groupby(enumerate(self._directions()), lambda item: item[1][1].part)
        for part, pairs in [(part, list(pairs)) for part, pairs in by_part]:
            for row, cloud in enumerate(measured):
                with naming_sample(measured.first + row):
                    by = self._filter(part, plan, cloud)
                    for pair, (i, function, falls) in pairs:
                        x = self._scale(i, function, cloud.values[i])
                        built = by(1 - x if falls else x)
                        own = slice(row, row + 1)
                        yield Block(own, [built], built.values, pair, [(0, 1)])

    def _restore_fit(self) -> None:
        super()._restore_fit()
        if hasattr(self, "_plan_state"):
            choices = self._choices
            check_columns(choices["marks"], choices["types"], choices["coordinates"])
            check_radii(self.min_radius_, self.max_radius_)
            check_choice("complex_", self.complex_, ("alpha", "rips"))
            n_marks = count_components(choices["projection"], len(choices["marks"]))
            for function, scale in zip(self._functions(), self._scales, strict=False):
                part, kind, which = function
                check_choice("A scale", scale["name"], [function.scale])
                check_integer("A type", part, WHOLE, len(self.types_))
                check_choice("A function", kind, KINDS)
                most = n_marks - 1 if kind == "mark" else len(self.types_)
                check_integer("A mark or a type", which, 0, most)


def _distinct(names: list[str]) -> list[str]:
    return [f"{n}#{i}" if names.count(n) > 1 else n for i, n in enumerate(names)]
