"""What every transformer from samples to bifiltrations has in common."""

from __future__ import annotations

from abc import abstractmethod
from copy import copy
from typing import Any, TypeVar

from sklearn.utils import gen_batches
from sklearn.utils.validation import check_is_fitted

from .._complex.bifiltration import Bifiltration
from .._complex.packed_list import _BifiltrationList
from .._complex.runs import regrade_run
from .._utils.batches import MAX_BATCH, Batch, map_batches
from .._utils.samples import like_input
from .._utils.state import restored_on_error
from .axis_scales import Scale, check_learned, fit_line, learn_scales, scale_runs
from .converter import Converter
from .legend import Axis, negated_axis

_Self = TypeVar("_Self", bound="Builder")


class Builder(Converter):
    """Builds bifiltrations in raw units, a batch at a time, and then scales them.

    A subclass names its kind of sample, and defines `_configure` and `_build`. Each
    axis then gets the scale that `_settings["scales"]` names. Where the axes share a
    unit, it defines `_learn`, `_check_learned` and `_scale` too, and `_build` may give
    those anything.
    """

    _result_noun = "bifiltration"

    @abstractmethod
    def _build(self, batch: Batch) -> list[Any]:
        """Each sample's bifiltration, in raw units."""

    def _learn(self, built: list[Any]) -> None:
        """Learn the scales, from all training samples."""
        self._scales = learn_scales(self._settings["scales"], [b.values for b in built])

    def _scale(self, built: list[Any]) -> list[Bifiltration]:
        """Scale what was built from one batch."""
        scaled: list[Bifiltration] = []
        for run, values, start in scale_runs(self._scales, [b.values for b in built]):
            scaled += regrade_run(built[run], values, start)
        return scaled

    def _learns_scale(self, axis: int) -> bool:
        """Whether the units of x, or of y, must be those of training."""
        return self._settings["scales"][axis] not in (None, "sample")

    def _axes(self, scales: list[Scale]) -> list[Axis]:
        """What x and y mean, under these scales."""
        return [negated_axis(n, n, s, False) for n, s in zip("xy", scales, strict=True)]

    def _scales_for(self, samples: list[Any]) -> list[Scale]:
        """Given one sample, the scale "sample" becomes the map that it has there."""
        scales = list(getattr(self, "_scales", []))
        own = [axis for axis, scale in enumerate(scales) if scale["name"] == "sample"]
        if own and samples:
            unscaled = copy(self)
            unscaled._scales = [{"name": None}] * 2
            raw, scaled = (
                step.transform(samples)[0].values for step in (unscaled, self)
            )
            for axis in own if len(raw) else ():
                scales[axis] = fit_line(scaled[:, axis], raw[:, axis])
        return scales

    def _build_and_scale(self, batch: Batch) -> list[Bifiltration]:
        return self._scale(self._build(batch))

    def _fit(self, X: Any) -> list[Any]:
        with restored_on_error(self):
            self._settings = self._configure()
            self._is_learning = True  # or a worker would take it for a damaged fit
            self._forget_form()
            samples = self._training_samples(X)
            self._learn_form(samples)
            built = map_batches(self._build, samples, self)
            self._learn(built)
            del self._is_learning
        return built

    def fit(self: _Self, X: Any, y: Any = None) -> _Self:
        """Learn the scale of each axis.

        Parameters
        ----------
        X : sequence of samples
            A list, tuple, array, Series or one-column DataFrame of them.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self._fit(X)
        return self

    def transform(self, X: Any) -> Any:
        """Build and scale a bifiltration for each sample.

        Parameters
        ----------
        X : sequence of samples
            A list, tuple, array, Series or one-column DataFrame of them.

        Returns
        -------
        list of Bifiltration
            For pandas input, a Series of them with the same index.
        """
        check_is_fitted(self)
        results = map_batches(self._build_and_scale, self._later_samples(X), self)
        return like_input(_BifiltrationList(results), X, self._result_noun)

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit and transform, building each sample only once.

        Parameters
        ----------
        X : sequence of samples
            A list, tuple, array, Series or one-column DataFrame of them.
        y : None
            Ignored.

        Returns
        -------
        list of Bifiltration
            For pandas input, a Series of them with the same index.
        """
        results = self._fit(X)
        # In place, so that memory does not double.
        for part in gen_batches(len(results), MAX_BATCH):
            results[part] = self._scale(results[part])
        return like_input(_BifiltrationList(results), X, self._result_noun)

    def _restore_fit(self) -> None:
        super()._restore_fit()
        if self.__sklearn_is_fitted__() and not hasattr(self, "_is_learning"):
            self._check_learned()

    def _check_learned(self) -> None:
        """Check a stored copy of what `_learn` left."""
        check_learned(self._scales, 2)
