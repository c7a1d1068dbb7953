"""Pickles that later releases can open.

A stored object names its class by the public path, and its state holds only
builtins, arrays and other such objects, beside a format number. To change what
a state means, raise `FORMAT` and migrate the older states in `migrations.py`.
"""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from .migrations import migrate
from .public_names import Publishable
from .validation import check_integer

_T = TypeVar("_T")

FORMAT = 5
_FORMAT_KEY = "_sklearn_gril_format"


def seal_state(state: dict[str, Any]) -> dict[str, Any]:
    """Add the format number to a state that is to be pickled."""
    return {**state, _FORMAT_KEY: FORMAT}


def open_state(cls: type, sealed: dict[str, Any]) -> dict[str, Any]:
    """Check the format number of an unpickled state, and migrate an older state."""
    with checking_state(cls):
        state = dict(sealed)
        written = check_integer("The format", state.pop(_FORMAT_KEY), 1)
    if written > FORMAT:
        raise ValueError(
            f"This {cls.__name__} was stored by a newer sklearn-gril, in format "
            f"{written}; this release reads up to {FORMAT}. Upgrade sklearn-gril."
        )
    if written < FORMAT:
        with checking_state(cls):
            migrate(cls, state, written)
    return state


@contextmanager
def checking_state(cls: type) -> Iterator[None]:
    """Report any error while stored state is read as damage to that state."""
    try:
        yield
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        cause = f"It lacks {error}." if isinstance(error, KeyError) else error
        raise ValueError(
            f"This stored {cls.__name__} is damaged, so make it again. {cause}"
        ) from error


def check_stored(shape: tuple[int, ...], *arrays: Any) -> None:
    if any(array.shape != shape for array in arrays):
        raise ValueError("Its weights do not fit its features and targets.")
    if not all(np.isfinite(array).all() for array in arrays):
        raise ValueError("Its weights are not finite.")


def with_defaults(cls: type, state: dict[str, Any]) -> dict[str, Any]:
    """Fill in the arguments that were added after the state was stored."""
    inherited: dict[str, Any] = {}
    for base in reversed(cls.__mro__[1:]):  # a user's subclass need not list ours
        inherited |= _defaults(base)
    unset = {name: value for name, value in inherited.items() if not hasattr(cls, name)}
    return unset | _defaults(cls) | state


@lru_cache
def _defaults(cls: Any) -> dict[str, Any]:
    parameters = inspect.signature(cls.__init__).parameters.values()
    return {p.name: p.default for p in parameters if p.default is not p.empty}


@contextmanager
def restored_on_error(estimator: Any) -> Iterator[None]:
    """A fit that fails or is interrupted leaves the one before it whole."""
    before = dict(vars(estimator))
    try:
        yield
    except BaseException:
        estimator.__dict__ = before
        raise


def shallow_copy(estimator: _T) -> _T:
    """Unlike `copy.copy`, it does not check the state as that of a pickle."""
    twin = object.__new__(type(estimator))
    twin.__dict__.update(vars(estimator))
    return twin


def as_it_was_fitted(estimator: _T) -> _T:
    """A copy of an unpickled estimator, with the arguments that its fit stored.

    One that was added since has its default, whatever a later `set_params` has changed.
    """
    twin = shallow_copy(estimator)
    vars(twin).update(with_defaults(type(twin), vars(twin)["_settings"]))
    return twin


def fitted_of(estimator: Any) -> Any:
    """What it has learned. `check_units` is read anew, since it needs no new fit."""
    check_is_fitted(estimator)
    fitted, checks = estimator._fitted, getattr(estimator, "check_units", None)
    if not hasattr(estimator, "check_units") or checks == fitted.schema.checks_units:
        return fitted
    return fitted._replace(schema=fitted.schema._replace(checks_units=checks))


class StoredEstimator(BaseEstimator, metaclass=Publishable):
    """An estimator whose pickles get the defaults of arguments added since.

    If it keeps what it has learned in `_fitted`, a pickle has that as plain data.
    """

    def __getstate__(self) -> dict[str, Any]:
        state = seal_state(super().__getstate__())
        if "_fitted" in state:
            state |= state.pop("_fitted").to_state()
        if "_settings" in state:  # a kind may have fields that this class cannot set
            own = state["_settings"].items()
            state["_settings"] = {name: value for name, value in own if name in state}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(with_defaults(type(self), open_state(type(self), state)))
        with checking_state(type(self)):
            if fitted := self._load():
                for key in fitted.to_state():
                    if key.startswith("_"):
                        self.__dict__.pop(key, None)
                self._fitted = fitted

    def _load(self) -> Any:
        """Check what `fit` stored, and return any `_fitted` that it stands for."""
