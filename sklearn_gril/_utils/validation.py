"""Checks of arguments, with errors that say what is valid."""

import datetime
import importlib
import math
import sys
from collections.abc import Callable, Collection
from difflib import get_close_matches
from numbers import Integral, Real
from types import ModuleType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_scalar

from .lookalikes import refuse_lookalikes

_T = TypeVar("_T")


def check_choice(name: str, value: Any, choices: Collection[str | None]) -> Any:
    if not (value is None or isinstance(value, str)) or value not in choices:
        valid = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {valid}; got {value!r}.")
    return value


def check_flag(name: str, value: Any) -> bool:
    return bool(check_scalar(value, name, (bool, np.bool_)))


def check_integer(name: str, value: Any, low: int, high: int = 2**31 - 3) -> int:
    return int(_check_number(name, value, Integral, low, high))


def check_real(name: str, value: Any, low: float, high: float = np.inf) -> float:
    return float(_check_number(name, value, Real, low, high))


def _check_number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    """`check_scalar`, which by itself would accept True as an integer, and NaN."""
    if isinstance(value, bool):
        raise TypeError(f"{name} must be a number; got {value}.")
    if not math.isfinite(check_scalar(value, name, kind, min_val=low, max_val=high)):
        raise ValueError(f"{name} must be finite; got {value}.")
    return value


def check_integers(
    name: str, values: Any, low: int, high: int = 2**31 - 3
) -> tuple[int, ...]:
    """One integer or several different ones, as a tuple."""
    if not np.iterable(values) or isinstance(values, str):
        values = [values]
    checked = tuple(check_integer(name, value, low, high) for value in values)
    if not checked or len(set(checked)) < len(checked):
        raise ValueError(
            f"{name} must be an integer or a non-empty sequence of different "
            f"integers; got {values!r}."
        )
    return checked


def check_pair(name: str, value: Any, check: Callable[[str, Any], _T]) -> tuple[_T, _T]:
    """A value for each axis, from one for both or from a pair."""
    if isinstance(value, str) or not np.iterable(value):
        value = (value, value)
    if len(value) != 2:
        raise ValueError(f"{name} must be one value or an (x, y) pair; got {value!r}.")
    x, y = value
    return check(name, x), check(name, y)


def nearest_names(name: str, names: Collection[str]) -> list[str]:
    """Feature names like this one, for an error. Comparing all would take seconds."""
    words = set(name.split("_"))
    likely = sorted(names, key=lambda other: -len(words & set(other.split("_"))))
    return get_close_matches(name, likely[:500], n=5, cutoff=0)


def is_instance(value: Any, module: str, *names: str) -> bool:
    """`isinstance` for an optional library, without importing it."""
    library = sys.modules.get(module)
    return library is not None and isinstance(
        value, tuple(getattr(library, name) for name in names)
    )


def as_array(values: Any) -> NDArray[Any]:
    """`np.asarray`, also for a tensor that is sparse, on a GPU or needs a gradient."""
    if type(values) is np.ndarray:
        return values
    if not is_instance(values, "torch", "Tensor"):
        refuse_lookalikes(values)
        return np.asarray(values)
    tensor = values.detach().cpu().to_dense()
    # NumPy lacks some of PyTorch's short floats.
    is_short = tensor.is_floating_point() and tensor.element_size() < 4
    return (tensor.float() if is_short else tensor).numpy()


def as_floats(name: str, values: Any) -> NDArray[np.float64]:
    """A new C-ordered array, refusing what a cast to float would quietly mangle."""
    try:
        array = as_array(values)
        if array.dtype.kind not in "biufO" or (
            array.dtype == object and any(isinstance(v, str) for v in array.flat)
        ):
            raise TypeError("It holds text, dates or complex numbers; convert those.")
        if array.dtype == object:
            refuse_lookalikes(array.ravel().tolist())
        return array.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers. {error}") from None


def check_result(
    name: object, result: Any, shape: tuple[int, ...], noun: str
) -> NDArray[np.float64]:
    """What a function gave, which must be a finite number for each `noun`."""
    values = result
    if type(result) is not np.ndarray or result.dtype != np.float64:
        values = as_floats(f"The result of {name}", result)
    if values.shape != shape:
        raise ValueError(
            f"{name} must give one value for each of the {math.prod(shape)} {noun}s, "
            f"in the shape {shape}; got {values.shape}."
        )
    if np.count_nonzero(is_finite := np.isfinite(values)) < values.size:
        index = tuple(np.argwhere(~is_finite)[0].tolist())
        raise ValueError(
            f"{name} is {values[index]} on {noun} {index if index[1:] else index[0]}; "
            "it must be finite."
        )
    return values


def are_missing(table: NDArray[Any]) -> NDArray[np.bool_]:
    """None, NA, NaT or NaN, which equals nothing and so cannot be a category."""
    if table.dtype != object:
        return table != table
    return np.frompyfunc(_is_missing, 1, 1)(table).astype(bool)


def _is_missing(value: Any) -> bool:
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    if isinstance(value, np.datetime64 | np.timedelta64 | datetime.date):
        return bool(value != value)
    return isinstance(value, float | np.floating) and math.isnan(value)


def number_labels(name: str, values: Any, n_samples: int) -> NDArray[np.intp]:
    """Number the labels in order of first appearance, whatever their type."""
    array = np.asarray(values, dtype=object)
    if array.shape != (n_samples,):
        raise ValueError(
            f"{name} needs one label for each of the {n_samples} samples; got the "
            f"shape {array.shape}."
        )
    if (is_missing := are_missing(array)).any():
        raise ValueError(f"{name} has no label for the row {is_missing.argmax()}.")
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(v, len(numbers)) for v in array.tolist()])


def check_points(name: str, points: Any) -> NDArray[np.float64]:
    """A non-empty (m, 2) array without NaN."""
    array = as_floats(name, points)
    if array.ndim != 2 or array.shape[1] != 2 or len(array) == 0:
        raise ValueError(
            f"{name} must have the shape (m, 2), with m >= 1; got {array.shape}."
        )
    if np.isnan(array).any():
        raise ValueError(f"{name} must not contain NaN.")
    return array


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = "POT" if module == "ot" else module.partition(".")[0]
        hint = f", or install sklearn-gril with its [{extra}] extra" if extra else ""
        raise ImportError(
            f"{purpose} needs {package}: run `pip install {package}`{hint}."
        ) from error
