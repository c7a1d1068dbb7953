"""A recipe: the path of a kind of data for many pairs, and on to their features."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._complex.bifiltration import Bifiltration
from .._gril.arguments import SIZES, check_dtype, check_feature_count, make_plan
from .._gril.landscape_transformer import LandscapeTransformer
from .._gril.plan import JoinedCells, Plan, join_cells
from .._utils.batches import Batch, check_output_size, fill_rows, map_batches
from .._utils.samples import keeps_series_index
from .._utils.state import restored_on_error, shallow_copy
from .kind import Kind
from .legend import Legend
from .pairs import Pair, StoredAxis
from .scales import Summary, parts_to_sort
from .selection import SelectedFeatures, find_columns

_Self = TypeVar("_Self", bound="Recipe")

# `fit_transform` holds up to this many values of the axes. More are computed twice.
_HELD_VALUES = 2**24


class Work(NamedTuple):
    """A deferred computation of the features of a few pairs, on a few samples."""

    samples: slice
    first_pair: int
    pairs: Sequence[Pair]
    # Called with a plan and some of `pairs`, it writes an array by (sample, pair).
    fill: Callable[[Plan, Sequence[Pair], NDArray[np.floating]], None]


@keeps_series_index
class Recipe(Kind, LandscapeTransformer):
    _is_recipe = True

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 8,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = (),
        homology_dimensions: int | tuple[int, ...] | str = "auto",
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.pairs = pairs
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

    def fit(self: _Self, X: Any, y: Any = None) -> _Self:
        """Choose the pairs of axes, and learn how to scale each axis.

        Parameters
        ----------
        X : sequence of samples
            The training samples, in any form that the description of this class lists.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        self._fit(X, will_transform=False)
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Compute the features of each sample.

        Parameters
        ----------
        X : sequence of samples
            Samples of the same kind and in the same units as those seen in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The features. Each row can be reshaped to `feature_shape_`.
        """
        return self._rows(self._plan(), self._samples_to_transform(X))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.floating]:
        """Fit to the samples, and compute their features.

        This is quicker than `fit` followed by `transform`, since each axis is computed
        only once if memory allows.

        Parameters
        ----------
        X : sequence of samples
            The training samples, in any form that the description of this class lists.
        y : None
            Ignored.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The features. Each row can be reshaped to `feature_shape_`.
        """
        with restored_on_error(self):
            samples = self._fit(X, will_transform=True)
            return self._rows(self._plan(), samples)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Get the name of each feature.

        A name such as ``intensity_down_row_up_h1_ell1_k1_c34`` gives the two axes with
        their directions, the homology dimension, the worm's length, the rank or the
        pooling, and the index of the centre in `centers_`.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
            One name for each column of the output.
        """
        suffixes = self._plan().feature_names()
        names = [f"{pair}_{suffix}" for pair in self._prefixes() for suffix in suffixes]
        return np.array(names, dtype=object)

    def bifiltrations(self, sample: Any) -> list[Bifiltration]:
        """Build the bifiltrations from which one sample's features are computed.

        Use this to plot them, or to pass them to another program. Their values are
        already scaled. A :class:`GRILVectorizer` with ``centers=centers_``, and with
        this transformer's other settings, turns them into the sample's features, one
        pair after another.

        Parameters
        ----------
        sample : object
            One sample.

        Returns
        -------
        list of Bifiltration
            One for each of `pairs_`.
        """
        self._plan()
        return list(self._bifiltrations(sample))

    def select(self, features: Any) -> SelectedFeatures:
        """Make a transformer that computes only some of the features.

        Use this after feature selection, to save the time and memory that the other
        features would take.

        Parameters
        ----------
        features : array-like of bool, int or str
            The features to compute. Give a boolean mask with an entry for each feature,
            such as a selector's ``get_support()``, or give their indices or names in
            the order in which you want them.

        Returns
        -------
        transformer
            A fitted transformer, which `fit` and ``clone`` leave as it is. It has this
            one's `dtype` and `n_jobs`, which you can change as in
            ``set_params(recipe__n_jobs=2)``.
        """
        return SelectedFeatures(shallow_copy(self), find_columns(features, self))

    def __sklearn_clone__(self: _Self) -> _Self:
        """Copy `pairs` as a whole, so that a function in two pairs stays one object."""
        twin = super().__sklearn_clone__()
        twin.pairs = deepcopy(self.pairs)
        return twin

    def _auto_dimensions(self) -> tuple[int, ...]:
        """The homology dimensions for which "auto" stands."""
        return 0, 1

    def _top_dimension(self) -> int:
        """The highest dimension of any cell that the complexes can have."""
        return max(self._auto_dimensions()) + 1

    def _prefix(self, x: int, y: int) -> str:
        """What the names of a pair's features start with."""
        axes = self._axes[x], self._axes[y]
        return "_".join(f"{a['name']}_{'down' if a['falls'] else 'up'}" for a in axes)

    def _prefixes(self) -> list[str]:
        return [self._prefix(x, y) for x, y in self._pairs]

    def _asked_pairs(self) -> Any:
        return self.pairs

    def _scale_names(self) -> Sequence[str | None]:
        return ["quantile"] * len(self._axes)

    def _name_in_errors(self, function: int) -> str:
        return next(a["name"] for a in self._axes if a["function"] == function)

    def _store_pairs(
        self, functions: list[Any], axes: list[StoredAxis], pairs: list[Pair]
    ) -> None:
        super()._store_pairs(functions, axes, pairs)
        self.pairs_ = self._pair_names()
        seen = set()
        for names, prefix in zip(self.pairs_, self._prefixes(), strict=True):
            if prefix in seen:
                raise ValueError(
                    f"The pair {names} is listed twice, or is also among those of "
                    "'auto'. List each pair once."
                )
            seen.add(prefix)

    def _fit(self, X: Any, will_transform: bool) -> list[Any]:
        plan = self._make_plan((0,))  # a bad argument need not wait for the samples
        check_dtype(self.dtype)
        if isinstance(self.pairs, Iterator):  # a second fit would find it used up
            raise TypeError("pairs must be a list; got an iterator. Pass list(pairs).")
        with self._fitting(X) as samples:
            self._plan_state = plan.to_state()  # the limits on a sample depend on it
            n_rows = len(samples) if will_transform else 0
            samples = self._choose(samples)
            self._check_limits(plan, n_rows)  # a lower bound, before all are read
            self._learn_form(samples)
            plan = self._make_plan(self._auto_dimensions())
            self._check_limits(plan, n_rows)
            self._store_plan(plan, len(self._pairs))
            return self._learn(samples)

    def _learn(self, samples: list[Any]) -> list[Any]:
        """If the values of all samples would not fit in memory, learn in parts.

        The scales are the same either way.
        """
        if sum(map(self._size_of, samples)) * len(self._functions) <= _HELD_VALUES:
            return super()._learn(samples)
        sizes = [self._complex(self._read(sample)).n_cells for sample in samples]
        parts = [Batch(samples, part) for part in parts_to_sort(sizes)]
        summarize = partial(self._summarize_parts, sum(sizes))
        self._store_scales(map_batches(summarize, parts, self))
        return samples

    def _summarize_parts(self, n_cells: int, parts: Batch) -> list[list[Summary]]:
        return [self._summarize(self._measure(part), n_cells) for part in parts]

    def _make_plan(self, auto_dimensions: tuple[int, ...]) -> Plan:
        given = self.homology_dimensions
        is_auto = isinstance(given, str) and given == "auto"
        return make_plan(
            grid_resolution=self.grid_resolution,
            n_centers=self.n_centers,
            centers=None,
            ell=self.ell,
            k_max=self.k_max,
            pooling=self.pooling,
            homology_dimensions=auto_dimensions if is_auto else given,
        )

    def _check_limits(self, plan: Plan, n_rows: int) -> None:
        n_features = len(self._pairs) * plan.n_features
        advice = f"{SIZES}, or use fewer axes: they make {len(self._pairs):,} pairs"
        check_feature_count(n_features, advice)
        check_output_size(n_rows, n_features, check_dtype(self.dtype))

    def _rows(self, plan: Plan, samples: list[Any]) -> NDArray[np.floating]:
        n_features, dtype = math.prod(self.feature_shape_), check_dtype(self.dtype)
        return fill_rows(partial(self._fill, plan), samples, n_features, dtype, self)

    def _fill(self, plan: Plan, batch: Batch, out: NDArray[np.floating]) -> None:
        by_pair = out.reshape(len(out), -1, plan.n_features)
        for samples, first, pairs, fill in self._work(plan, batch):
            fill(plan, pairs, by_pair[samples, first : first + len(pairs)])

    def _work(self, plan: Plan, batch: Batch) -> Iterator[Work]:
        """Yield work that covers every pair of every sample exactly once."""
        complexes = None
        for block in self._blocks(batch):
            if block.complexes is not complexes:
                complexes = block.complexes
                cells = join_cells([fields[0] for fields in complexes])
            fill = partial(fill_cells, cells, block.grades)
            yield Work(block.samples, block.first_pair, block.columns, fill)

    def _bifiltrations(self, sample: Any) -> Iterator[Bifiltration]:
        batch = Batch(self._samples_to_transform([sample]), slice(0, None))
        for block in self._blocks(batch):
            for pair in range(len(block.columns)):
                yield from block.bifiltrations(pair)

    def _restricted_to(
        self: _Self, pairs: Sequence[int], dimensions: Any = None
    ) -> _Self:
        """A fitted copy with some of the pairs, and only the axes that they need."""
        chosen, plan = [self._pairs[pair] for pair in pairs], self._plan()
        kept = sorted({axis for pair in chosen for axis in pair})
        used = sorted({self._axes[axis]["function"] for axis in kept})
        narrow = shallow_copy(self)
        axes = [self._axes[axis].copy() for axis in kept]
        for axis in axes:
            axis["function"] = used.index(axis["function"])
        narrow._functions, narrow._axes = [self._functions[i] for i in used], axes
        narrow._pairs = [(kept.index(x), kept.index(y)) for x, y in chosen]
        narrow._scales = [self._scales[axis] for axis in kept]
        plan = replace(plan, dimensions=tuple(dimensions or plan.dimensions))
        narrow._store_plan(plan, len(chosen))
        return narrow

    def _legends(self) -> list[list[Legend]]:
        """For each pair, what its x and its y mean."""
        legends = [self._legend(i, scale) for i, scale in enumerate(self._scales)]
        return [[legends[x], legends[y]] for x, y in self._pairs]

    def _check_fit(self) -> None:
        LandscapeTransformer._restore_fit(self)
        super()._check_fit()
        if self.feature_shape_[:-4] != (len(self._pairs),):
            raise ValueError("Its pairs do not fit its features.")


def fill_cells(
    cells: JoinedCells, grades: NDArray[np.float64], plan: Plan, *arguments: Any
) -> None:
    plan.fill_pairs(cells, grades, *arguments)
