"""What every transformer from samples straight to features has in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._complex.bifiltration import Bifiltration
from .._gril.arguments import check_feature_count, make_plan
from .._gril.landscape_transformer import LandscapeTransformer
from .._gril.plan import Plan
from .._utils.batches import Batch, fill_rows, map_batches
from .._utils.samples import keeps_series_index
from .._utils.state import restored_on_error
from .axis_scales import check_learned, learn_scales, scale_runs

_Self = TypeVar("_Self", bound="Recipe")


class Measured(NamedTuple):
    """A sample's complex, and on its cells a column of raw grades for each axis."""

    complex: Bifiltration
    axes: NDArray[np.float64]


class Pair(NamedTuple):
    """One bifiltration of a recipe."""

    columns: tuple[int, int]  # of `Measured.axes`
    name: str  # with which its features' names start
    axis_names: tuple[str, str]


@keeps_series_index
class Recipe(LandscapeTransformer):
    """Measures a sample once, scales each axis by quantiles, and vectorizes pairs.

    A subclass names its kind of sample, takes the plan's arguments below, and defines
    the abstract methods.
    """

    grid_resolution: float | None
    n_centers: int | tuple[int, int]
    ell: int | tuple[int, ...]
    k_max: int
    homology_dimensions: int | tuple[int, ...]

    @abstractmethod
    def _choose(self, samples: list[Any]) -> list[Any]:
        """Check the other arguments, and keep what the next methods need.

        Return the training samples, in whatever form spares reading them again.
        """

    @abstractmethod
    def _measure(self, batch: Batch) -> list[Measured]:
        """The complex and the axes of each sample."""

    @abstractmethod
    def _n_axes(self) -> int:
        """The number of columns in `Measured.axes`."""

    @abstractmethod
    def _pairs(self) -> list[Pair]:
        """The bifiltrations, in the order of their features."""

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

    def transform(self, X: Any) -> NDArray[np.float64]:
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
        return self._rows(self._measure_and_fill, self._plan(), self._samples(X))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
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
        measured = self._fit(X)
        return self._rows(self._fill, self._plan(), measured)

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
        return [pair.axis_names for pair in self._pairs()]

    def _fit(self, X: Any) -> list[Measured]:
        plan = make_plan(
            grid_resolution=self.grid_resolution,
            n_centers=self.n_centers,
            centers=None,
            ell=self.ell,
            k_max=self.k_max,
            homology_dimensions=self.homology_dimensions,
        )
        with restored_on_error(self):
            self.__dict__.pop("_plan_state", None)  # workers must not check half a fit
            samples = self._choose(self._training_samples(X))
            n_pairs = len(self._pairs())
            check_feature_count(
                n_pairs * plan.n_features,
                f", or use fewer axes: they make {n_pairs:,} pairs",
            )
            measured = map_batches(self._measure, samples, self)
            tables = [sample.axes for sample in measured]
            self._scales = learn_scales(["quantile"] * self._n_axes(), tables)
            self._keep(plan, n_pairs)
            self._review(samples)
        return measured

    def _restore_fit(self) -> None:
        super()._restore_fit()
        if hasattr(self, "_plan_state"):
            check_learned(self._scales, self._n_axes())
            pairs = self._pairs()
            columns = {column for pair in pairs for column in pair.columns}
            is_measured = columns <= set(range(self._n_axes()))
            if not is_measured or self.feature_shape_[:-4] != (len(pairs),):
                raise ValueError("Its pairs do not fit its axes and its features.")

    def _rows(
        self, fill: Callable[..., None], plan: Plan, samples: list[Any]
    ) -> NDArray[np.float64]:
        n_features = len(self._pairs()) * plan.n_features
        return fill_rows(partial(fill, plan), samples, n_features, np.float64, self)

    def _fill(
        self, plan: Plan, measured: Sequence[Measured], out: NDArray[np.float64]
    ) -> None:
        pairs = [pair.columns for pair in self._pairs()]
        complexes, tables = zip(*measured, strict=True)
        by_pair = out.reshape(len(out), len(pairs), -1)
        for run, axes, _ in scale_runs(self._scales, tables):
            plan.fill_pairs(complexes[run], axes, pairs, by_pair[run])

    def _measure_and_fill(
        self, plan: Plan, batch: Batch, out: NDArray[np.float64]
    ) -> None:
        self._fill(plan, self._measure(batch), out)
