"""What every transformer from samples to one object each has in common."""

from __future__ import annotations

from abc import abstractmethod
from inspect import isabstract
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._utils.state import StoredEstimator
from .form import FormMixin, check_record

_Self = TypeVar("_Self", bound="Converter")


# scikit-learn must not wrap a list of objects in a DataFrame.
class Converter(
    FormMixin, TransformerMixin, StoredEstimator, auto_wrap_output_keys=None
):
    """Its `fit` keeps the checked arguments, and `transform` reads only those."""

    _result_noun: str
    _settings: dict[str, Any]

    @abstractmethod
    def _configure(self) -> dict[str, Any]:
        """The checked arguments, by name. They are `_settings` until the next fit."""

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
        return np.array([self._result_noun], dtype=object)

    def _origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """From positions in a result to those in its sample."""
        return positions

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_settings")

    def _restore_fit(self) -> None:
        if not self.__sklearn_is_fitted__():
            return
        check_record(self._form)
        # A setting added since the fit is its default. Our own class knows that,
        # whatever a user's subclass or a later `set_params` has changed.
        ours = next(
            cls
            for cls in reversed(type(self).__mro__)
            if issubclass(cls, Converter) and not isabstract(cls)
        )
        self._settings = {**ours()._configure(), **self._settings}
        ours(**self._arguments())._configure()

    def _arguments(self) -> dict[str, Any]:
        """The arguments that `_configure` turns into the present settings."""
        arguments = dict(self._settings)
        if "scales" in arguments:
            arguments["scale"] = arguments.pop("scales")
        return arguments
