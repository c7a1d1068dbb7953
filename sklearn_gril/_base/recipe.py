"""What every transformer from samples straight to features has in common."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy, deepcopy
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._complex.access import with_values
from .._complex.bifiltration import Bifiltration
from .._gril.arguments import check_dtype, check_feature_count, make_plan
from .._gril.landscape_transformer import LandscapeTransformer
from .._gril.plan import Plan
from .._utils.batches import Batch, check_output_size, fill_rows, map_batches
from .._utils.flat_arrays import runs
from .._utils.samples import keeps_series_index
from .._utils.state import restored_on_error
from .axis_scales import check_learned, learn_scales, scale_runs
from .form import FormMixin, check_record
from .legend import Axis, negated_axis

_Self = TypeVar("_Self", bound="Recipe")

# Scales come from samples with about this many points in all, and from no fewer.
_LEARNED_POINTS, _LEARNED_SAMPLES = 2**19, 20
_MANY_ROWS = 200


class Measured(NamedTuple):
    """A sample's complex, and on its cells a column of raw grades for each axis."""

    complex: Bifiltration
    axes: NDArray[np.float64]


class Pair(NamedTuple):
    """One bifiltration of a recipe."""

    name: str  # with which its features' names start
    axis_names: tuple[str, str]
    scales: tuple[int, int]  # of x and y: their indices among the recipe's axes
    falls: tuple[bool, bool] = False, False  # whether their highest values come first


class Block(NamedTuple):
    """Consecutive pairs of consecutive samples, scaled and ready for the kernels."""

    samples: slice
    complexes: Sequence[Bifiltration]  # only their cells count
    axes: NDArray[np.float64]  # the grades of those cells, end to end
    first_pair: int
    columns: Sequence[tuple[int, int]]  # of `axes`, by pair


class _Kept(NamedTuple):
    """In place of a training sample, so that `fit_transform` measures it once."""

    measured: Any
    size: int


@keeps_series_index
class Recipe(FormMixin, LandscapeTransformer):
    """Measures a sample once, scales each axis by quantiles, and vectorizes pairs.

    A subclass names its kind of sample, takes the arguments below, and defines the
    abstract methods. If it defines `_learn` and `_grade` too, `_measure` may give
    those anything.
    """

    grid_resolution: float | None
    n_centers: int | tuple[int, int]
    ell: int | tuple[int, ...]
    k_max: int
    pooling: str | tuple[str, ...]
    homology_dimensions: int | tuple[int, ...] | str
    dtype: DTypeLike
    verbose: int

    @abstractmethod
    def _choose(self, samples: list[Any]) -> list[Any]:
        """Check the other arguments, and keep what the next methods need.

        It calls `_learn_form`, once it can read a sample.
        Return the training samples, in whatever form spares reading them again.
        """

    @abstractmethod
    def _measure(self, batch: Batch) -> list[Any]:
        """The `Measured` complex and axes of each sample."""

    @abstractmethod
    def _n_axes(self) -> int:
        """The number of scales, and of columns in `Measured.axes`."""

    @abstractmethod
    def _pairs(self) -> list[Pair]:
        """The bifiltrations, in the order of their features."""

    def _size_of(self, sample: Any) -> int:
        """About how many points it has, if that is to bound what is held at once."""
        return 0

    def _auto_dimensions(self) -> tuple[int, ...]:
        """Those in which the chosen complexes can have homology."""
        return 0, 1

    def _learn(self, measured: list[Any]) -> None:
        tables = [sample.axes for sample in measured]
        self._scales = learn_scales(["quantile"] * self._n_axes(), tables)

    def _grade(self, measured: Batch, plan: Plan) -> Iterator[Block]:
        """Every pair of every sample, once. A sample's pairs come in order."""
        columns = [pair.scales for pair in self._pairs()]
        complexes, tables = zip(*measured, strict=True)
        for run, axes, _ in scale_runs(self._scales, tables):
            yield Block(run, complexes[run], axes, 0, columns)

    def _axis(self, index: int, falls: bool, name: str) -> Axis:
        """What an axis means, from its index and its name in a pair."""
        return negated_axis(name, name, self._scales[index], falls)

    def fit(self: _Self, X: Any, y: Any = None) -> _Self:
        """Choose the axes, and learn their scales.

        Parameters
        ----------
        X : sequence of samples
            In any form that the builder of such samples accepts.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self._fit(X)
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Compute the features.

        Parameters
        ----------
        X : sequence of samples
            In any form that the builder of such samples accepts.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            Each row reshapes to `feature_shape_`.
        """
        return self._rows(self._plan(), self._later_samples(X))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.floating]:
        """Fit and transform, measuring each sample only once.

        Parameters
        ----------
        X : sequence of samples
            In any form that the builder of such samples accepts.
        y : None
            Ignored.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
        """
        with restored_on_error(self):
            samples = self._fit(X, will_transform=True)
            return self._rows(self._plan(), samples)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the features by their axes, as in ``hks10_forman_down_h0_ell2_k1_c17``.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        suffixes = self._plan().feature_names()
        names = [
            f"{pair.name}_{suffix}" for pair in self._pairs() for suffix in suffixes
        ]
        return np.array(names, dtype=object)

    def _axis_names(self) -> list[tuple[str, str]]:
        """With a minus sign for each axis that falls."""
        return [
            ("-" * x_falls + x, "-" * y_falls + y)
            for _, (x, y), _, (x_falls, y_falls) in self._pairs()
        ]

    def _axes(self) -> list[list[Axis]]:
        """x and y of each pair."""
        return [
            list(map(self._axis, pair.scales, pair.falls, pair.axis_names))
            for pair in self._pairs()
        ]

    def _bifiltrations(self, sample: Any) -> Iterator[Bifiltration]:
        """Those of one sample, by pair."""
        batch = Batch(self._samples([sample]), slice(0, None))
        for block in self._blocks(batch, self._plan()):
            for columns in block.columns:
                yield with_values(block.complexes[0], block.axes.take(columns, axis=1))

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

    def _fit(self, X: Any, will_transform: bool = False) -> list[Any]:
        """Return the samples, with those that were measured as `_Kept`."""
        self._make_plan((0,))  # a bad argument need not wait for the samples
        check_dtype(self.dtype)
        with restored_on_error(self):
            for name in "_plan_state", "centers_":  # workers must not check half a fit
                self.__dict__.pop(name, None)
            self._forget_form()
            samples = self._training_samples(X)
            n_rows = len(samples) if will_transform else 0
            self._refuse_large_output(samples, n_rows)
            samples = self._choose(samples)
            plan, n_pairs = self._plan_within_limits(n_rows), len(self._pairs())
            is_learned = _draw(list(map(self._size_of, samples)))
            flagged = list(zip(is_learned, samples, strict=True))
            kept = map_batches(self._measure_flagged, flagged, self)
            self._learn([sample.measured for sample in kept if sample is not None])
            self._keep(plan, n_pairs)
        return [new or old for new, old in zip(kept, samples, strict=True)]

    def _plan_within_limits(self, n_rows: int) -> Plan:
        plan, n_pairs = self._make_plan(self._auto_dimensions()), len(self._pairs())
        check_feature_count(
            n_pairs * plan.n_features,
            f", or use fewer axes: they make {n_pairs:,} pairs",
        )
        check_output_size(n_rows, n_pairs * plan.n_features, check_dtype(self.dtype))
        return plan

    def _refuse_large_output(self, samples: list[Any], n_rows: int) -> None:
        """Before many samples are read: all have the first one's pairs, or more."""
        if n_rows < _MANY_ROWS:
            return
        trial = copy(self)
        trial.verbose, trial._form = 0, deepcopy(self._form)
        try:
            trial._choose(samples[:1])
        except (TypeError, ValueError):  # it may need the other samples
            return
        trial._plan_within_limits(n_rows)

    def _measure_flagged(self, batch: Batch) -> list[_Kept | None]:
        flags, samples = zip(*batch, strict=True)
        kept: list[_Kept | None] = [None] * len(batch)
        for run in _runs_of_true(flags):
            measured = self._measure(batch.holding(samples, run))
            kept[run] = map(_Kept, measured, map(self._size_of, samples[run]))
        return kept

    def _restore_fit(self) -> None:
        super()._restore_fit()
        if hasattr(self, "_plan_state"):
            check_record(self._form)
            check_learned(self._scales, self._n_axes())
            pairs = self._pairs()
            scales = {scale for pair in pairs for scale in pair.scales}
            is_measured = scales <= set(range(self._n_axes()))
            if not is_measured or self.feature_shape_[:-4] != (len(pairs),):
                raise ValueError("Its pairs do not fit its axes and its features.")

    def _rows(self, plan: Plan, samples: list[Any]) -> NDArray[np.floating]:
        n_features, dtype = math.prod(self.feature_shape_), check_dtype(self.dtype)
        return fill_rows(partial(self._fill, plan), samples, n_features, dtype, self)

    def _fill(self, plan: Plan, batch: Batch, out: NDArray[np.floating]) -> None:
        by_pair = out.reshape(len(out), -1, plan.n_features)
        for block in self._blocks(batch, plan):
            pairs = slice(block.first_pair, block.first_pair + len(block.columns))
            rows = by_pair[block.samples, pairs]
            plan.fill_pairs(block.complexes, block.axes, block.columns, rows)

    def _blocks(self, batch: Batch, plan: Plan) -> Iterator[Block]:
        """Large samples are measured and graded a few at a time."""
        sizes = [s.size if isinstance(s, _Kept) else self._size_of(s) for s in batch]
        for part in runs(sizes):
            measured = batch.holding(batch, part)
            for run in _runs_of_true([not isinstance(s, _Kept) for s in measured]):
                measured[run] = self._measure(measured.holding(measured, run))
            measured[:] = [s.measured if isinstance(s, _Kept) else s for s in measured]
            for block in self._grade(measured, plan):
                own = range(len(batch))[part][block.samples]
                yield block._replace(samples=slice(own.start, own.stop))


def _draw(sizes: list[int]) -> list[bool]:
    """Flag the samples to learn from. A stride could fall in step with the classes."""
    order = np.random.RandomState(0).permutation(len(sizes))
    n_within = np.cumsum(np.take(sizes, order)).searchsorted(_LEARNED_POINTS, "right")
    return (np.argsort(order) < max(int(n_within), _LEARNED_SAMPLES)).tolist()


def _runs_of_true(flags: Sequence[bool]) -> Iterator[slice]:
    stop = 0
    for flag, group in groupby(flags):
        start, stop = stop, stop + len(list(group))
        if flag:
            yield slice(start, stop)
