"""`fit` stores the checked arguments, and `transform` reads only those."""

from abc import ABCMeta
from collections.abc import Iterator
from contextlib import contextmanager
from inspect import isabstract
from typing import Any

from .._utils.state import restored_on_error
from .form import FormMixin, check_record


class SettingsMixin(FormMixin, metaclass=ABCMeta):
    _settings: dict[str, Any]

    def _configure(self) -> dict[str, Any]:
        """The checked arguments, by name. They are `_settings` until the next fit."""
        return {}

    def _check_fit(self) -> None:
        """After unpickling, check the rest of what `fit` learned."""

    @contextmanager
    def _fitting(self, X: Any) -> Iterator[list[Any]]:
        """The context of a fit. It yields the training samples."""
        with restored_on_error(self):
            self._settings = self._configure()
            self._is_learning = True  # so that a worker accepts a half-fitted copy
            self._forget_form()
            yield self._training_samples(X)
            del self._is_learning

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_settings")

    def _restore_fit(self) -> None:
        if not self.__sklearn_is_fitted__() or hasattr(self, "_is_learning"):
            return
        check_record(self._form)
        # A setting added since the fit is its default. Our own class knows that,
        # whatever a user's subclass or a later `set_params` has changed.
        ours = next(
            cls
            for cls in reversed(type(self).__mro__)
            if hasattr(cls, "_configure")
            and hasattr(cls, "fit")
            and not isabstract(cls)
        )
        self._settings = ours(**self._settings)._configure()
        self._check_fit()
