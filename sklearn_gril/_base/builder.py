"""What every transformer from samples to bifiltrations has in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._complex.bifiltration import Bifiltration
from .._utils.batches import map_samples
from .._utils.samples import SequenceInputMixin, like_input
from .._utils.state import StoredEstimator

_Self = TypeVar("_Self", bound="Builder")
_COLUMN = "bifiltration"


# scikit-learn must not wrap a list of bifiltrations in a DataFrame.
class Builder(
    SequenceInputMixin,
    TransformerMixin,
    StoredEstimator,
    ABC,
    auto_wrap_output_keys=None,
):  # type: ignore[call-arg]
    """Builds each sample's bifiltration in raw units, then scales it."""

    @abstractmethod
    def _configure(self) -> dict[str, Any]:
        """Check the arguments, and return them as the other methods need them."""

    @abstractmethod
    def _samples(self, X: Any) -> list[Any]:
        """The samples of `X`."""

    @abstractmethod
    def _builder(self, settings: dict[str, Any]) -> Callable[[Any], Any]:
        """From a sample to its unscaled bifiltration, with all that `_learn` needs."""

    @abstractmethod
    def _learn(self, raw: list[Any], settings: dict[str, Any]) -> None:
        """Learn the scale."""

    @abstractmethod
    def _scaler(self) -> Callable[[Any], Bifiltration]:
        """From the builder's result to the output."""

    def _fit(self, X: Any) -> list[Any]:
        settings = self._configure()
        raw = map_samples(self._builder(settings), self._samples(X), self)
        if not raw:
            raise ValueError(f"{type(self).__name__} needs at least one sample to fit.")
        self._learn(raw, settings)
        self._settings = settings
        return raw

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
        build = partial(_compose, self._scaler(), self._builder(self._settings))
        return like_input(map_samples(build, self._samples(X), self), X, _COLUMN)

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
        scale = self._scaler()
        for i, raw in enumerate(results):  # in place, so that memory does not double
            results[i] = scale(raw)
        return like_input(results, X, _COLUMN)

    def set_output(self: _Self, *, transform: str | None = None) -> _Self:
        """Do nothing, so that a pipeline's `set_output` passes over this step.

        Parameters
        ----------
        transform : str, default=None
            Ignored.

        Returns
        -------
        self
        """
        return self

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the one column of output.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        check_is_fitted(self)
        return np.array([_COLUMN], dtype=object)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_settings")


def _compose(outer: Callable[[Any], Any], inner: Callable[[Any], Any], x: Any) -> Any:
    return outer(inner(x))
