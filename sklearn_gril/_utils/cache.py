"""Recent results that a search asks for again in every fold and for every setting.

An entry's key is a digest of all that it was computed from, so it cannot go stale.
Entries belong to the process, and to no estimator.
"""

from collections.abc import Callable, Hashable, Sequence
from random import Random
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from cachetools import RRCache
from xxhash import xxh3_128

from .validation import check_real

_T = TypeVar("_T")

_ENTRY_BYTES, _HEADER_BYTES = 384, 128  # of a key and its slots; of an array or a tuple
_FEW_POINTS = 128  # with fewer, remembering would slow a single pass too much


def _leaves(value: Any) -> list[Any]:
    leaves, nested = list[Any](), [[value]]
    for parts in nested:
        for part in parts:
            (nested if isinstance(part, (tuple, list)) else leaves).append(part)
    return leaves


def _size(value: Any) -> int:
    size = _ENTRY_BYTES
    for leaf in _leaves(value):
        base = getattr(leaf, "base", None)  # which a view keeps alive
        size += _HEADER_BYTES + getattr(base, "nbytes", getattr(leaf, "nbytes", 0))
    return size


def _new_cache(megabytes: float) -> RRCache[Hashable, Any]:
    # A search cycles through its samples. If they do not all fit, dropping the oldest
    # would drop each just before it is asked for.
    return RRCache(megabytes * 1e6, Random(0).choice, _size)


_megabytes = 256.0
_cache, _lock = _new_cache(_megabytes), Lock()


def set_cache_limit(megabytes: float) -> float:
    """Bound the memory in which this process keeps results for later calls.

    A search such as :class:`~sklearn.model_selection.GridSearchCV` meets each sample
    many times. So the costly work that depends on nothing but the sample is remembered,
    such as the complex of a point cloud and the heat kernel signature of a graph. That
    never changes a result. The limit starts at 256 MB in each process.

    Read more in the :doc:`User Guide </large_data>`.

    Parameters
    ----------
    megabytes : float
        The new limit. With 0, all is forgotten and nothing more is kept.

    Returns
    -------
    float
        The former limit.

    Examples
    --------
    >>> from sklearn_gril import set_cache_limit
    >>> former = set_cache_limit(0)
    >>> set_cache_limit(former)
    0.0
    """
    global _cache, _megabytes
    limit = check_real("megabytes", megabytes, 0)
    with _lock:
        former, entries = _megabytes, list(_cache.items())
        _megabytes, _cache = limit, _new_cache(limit)
        for key, value in entries if limit else ():
            _store(key, value)
    return former


def _store(key: Hashable, value: Any) -> None:
    try:
        _cache[key] = value
    except ValueError:  # it is larger than the whole cache
        return


def recall_each(
    keys: Sequence[Hashable], compute: Callable[[list[int]], Sequence[_T]]
) -> list[_T]:
    """The value of each key. `compute` gets the indices of those that are not known."""
    with _lock:
        found = [_cache.get(key) for key in keys]
    if unseen := [i for i, value in enumerate(found) if value is None]:
        computed = compute(unseen)
        with _lock:
            for i, value in zip(unseen, computed, strict=True):
                found[i] = value
                _store(keys[i], value)
    return found  # type: ignore[return-value]


def key_of(*arguments: Any) -> bytes | None:
    """A digest of arrays, and of what its `repr` describes in full, in any tuples.

    The first must be an array with a row for each point. For a few, the key is None.
    """
    first: Any = arguments
    while isinstance(first, tuple):
        first = first[0]
    if len(first) < _FEW_POINTS:
        return None
    digest, rest = xxh3_128(), []
    for leaf in _leaves(arguments):
        if isinstance(leaf, np.ndarray):
            digest.update(np.ascontiguousarray(leaf))  # type: ignore[arg-type]
            leaf = leaf.dtype.num, leaf.shape
        rest.append(leaf)
    digest.update(repr(rest).encode())
    return digest.digest()


def is_known(key: Hashable) -> bool:
    return key in _cache


def recall_by(key: Hashable | None, function: Callable[..., _T], *arguments: Any) -> _T:
    """Call the function, unless the key is known. Nobody may write to the result."""
    if key is None:
        return function(*arguments)
    with _lock:
        value = _cache.get(key)
    if value is None:
        value = function(*arguments)
        with _lock:
            _store(key, value)
    return value


def recall(function: Callable[..., _T], *arguments: Any) -> _T:
    """As `recall_by`, for a function of ours that depends on its arguments alone."""
    return recall_by(key_of(arguments, function.__qualname__), function, *arguments)
