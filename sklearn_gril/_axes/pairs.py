"""From the pairs that a user asks for to `Axes`."""

from __future__ import annotations

import io
import pickle
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Sequence, Set
from contextlib import suppress
from functools import partial
from itertools import count
from numbers import Number
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import clone

from .._utils.batches import add_context
from .._utils.state import StoredEstimator
from .._utils.validation import check_flag
from .axes import Axes, Directed

_OURS = "builtin."  # before a name, it says that no column is meant


class Axis(StoredEstimator):
    """Give a name to an axis, or let its highest values enter first.

    An *axis* is a function that gives a number to each pixel, step, point or node of a
    sample, and so decides the order in which they enter. Use this class in the `pairs`
    of :class:`ImageGRIL` and the other recipes.

    Read more in the :doc:`User Guide </own_axes>`.

    Parameters
    ----------
    function : str, int, descriptor or callable
        Anything that can be an axis, such as a function from a sample to one value for
        each pixel, step, row or node. A string is first looked up among the sample's
        own columns, so ``Axis("density")`` is your column of that name if there is one.
        The built-in axis is then ``"builtin.density"``.
    name : str, default=None
        What the axis is called in `pairs_`, in the names of features and in plots.
        Later pairs of the same list may refer to it by this name.
    reverse : bool, default=False
        Whether the highest values enter first instead of the lowest.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_gril import Axis, TimeSeriesGRIL
    >>> loudness = Axis(np.abs, name="loudness", reverse=True)
    >>> TimeSeriesGRIL(pairs=[(loudness, "time")]).fit([[1, -3, 2]]).pairs_
    [('-loudness', 'time')]
    """

    def __init__(
        self, function: Any, *, name: str | None = None, reverse: bool = False
    ) -> None:
        self.function = function
        self.name = name
        self.reverse = reverse

    def __sklearn_clone__(self) -> Axis:
        """A function is shared, so that copies in several pairs stay one axis."""
        is_estimator = isinstance(self.function, StoredEstimator)
        function = clone(self.function) if is_estimator else self.function
        return type(self)(function, name=self.name, reverse=self.reverse)


class Named(NamedTuple):
    """A function, and the name that it goes by."""

    function: Any
    name: str


class Catalog(ABC):
    """The axes that a kind of data offers, for one set of training samples."""

    recommended: Sequence[Any] = ()  # pairs, in any form that a user may give

    @abstractmethod
    def find(self, name: str) -> Named | None:
        """The function that has this name."""

    @abstractmethod
    def list_axes(self) -> str:
        """The valid axes, as text for an error message."""

    def find_column(self, name: str) -> Named | None:
        """The function that reads this column of a table."""
        return None

    def is_column_too(self, name: str) -> bool:
        """Whether a column has the name of this built-in axis, and other values."""
        ours = (column := self.find_column(name)) and self.find(name)
        return bool(ours and column and ours.function != column.function)

    def adopt(self, given: Any) -> Named | None:
        """The function for an axis that is not given as a string, or None."""
        return Named(given, name_function(given)) if callable(given) else None

    def match(self, x: Named, y: Named) -> tuple[Named, Named]:
        """Refuse or complete two functions that are to be a pair."""
        return x, y


_Names = dict[str, Named]  # the names that `Axis` objects have defined so far


class _AskedAxis(NamedTuple):
    """One axis of one pair."""

    function: Any
    name: str
    falls: bool = False
    is_renamed: bool = False
    is_spelled: bool = False  # whether the user wrote the name, so that it must stay


def read_one_pair(
    given: Any, reverse: Sequence[bool], scales: Sequence[str | None], catalog: Catalog
) -> Axes:
    """A builder's x and y. Even one function is kept twice, as it may be random."""
    asked = _read_pair(given[0], catalog, {})
    names = [axis.name for axis in asked]
    if names[0] == names[1]:
        keys = [fingerprint(axis.function) for axis in asked]
        names = _distinct_names(asked, keys, {}, given)
    each = [
        Directed(i, axis.falls != reverse[i], names[i], axis.is_renamed)
        for i, axis in enumerate(asked)
    ]
    unlearned = [{"name": name} for name in scales]
    return Axes([axis.function for axis in asked], each, [(0, 1)], unlearned, False)


def read_pairs(given: Any, scale: str | None, catalog: Catalog) -> Axes:
    """A recipe's pairs. Errors name the pair, and names lead back to their axes."""
    renamed: _Names = {}
    listed, asked = _expand(given, catalog), []
    for pair in listed:
        try:
            asked += _read_pair(pair, catalog, renamed)
        except (TypeError, ValueError) as error:
            add_context(error, f"Pair {_show(pair)}")
            raise
    keys = [fingerprint(axis.function) for axis in asked]
    names = _distinct_names(asked, keys, _owners(asked, catalog), listed)

    functions: dict[Hashable, tuple[int, Any]] = {}
    axes: dict[tuple[str, bool], Directed] = {}
    for axis, key, name in zip(asked, keys, names, strict=True):
        index, _ = functions.setdefault(key, (len(functions), axis.function))
        directed = Directed(index, axis.falls, name, axis.is_renamed)
        axes.setdefault((name, axis.falls), directed)
    place = {key: i for i, key in enumerate(axes)}
    used = [place[name, axis.falls] for axis, name in zip(asked, names, strict=True)]
    pairs = list(zip(used[::2], used[1::2], strict=True))
    distinct = [function for _, function in functions.values()]
    return Axes(distinct, [*axes.values()], pairs, [{"name": scale}] * len(axes), True)


def _expand(given: Any, catalog: Catalog) -> list[Any]:
    if _is_auto(given):
        given = [given]
    if isinstance(given, str | Set) or not np.iterable(given):
        raise TypeError(f"pairs must be 'auto' or a list of (x, y); got {given!r}.")
    listed: list[Any] = []
    for own in given:
        if _is_auto(own):
            listed += [[_as_ours(a, catalog) for a in p] for p in catalog.recommended]
        else:
            listed.append(own)
    if not listed:
        raise ValueError("pairs is empty. List at least one (x, y), or pass 'auto'.")
    for pair in listed:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise TypeError(
                f"Each of pairs must be 'auto' or two axes (x, y); got {pair!r}. Wrap "
                "a single pair in a list: [(x, y)]."
            )
    return listed


def _as_ours(axis: Any, catalog: Catalog) -> Any:
    """A recommended axis, spelled so that no column is taken for it."""
    for name, falls in _readings(axis) if isinstance(axis, str) else ():
        if catalog.is_column_too(name):
            return "-" * falls + _OURS + name
    return axis


def _readings(given: str) -> list[tuple[str, bool]]:
    """A name is tried as it stands before its minus sign is taken for syntax."""
    return [(str(given), False)] + [(given[1:], True)] * given.startswith("-")


def _is_auto(value: Any) -> bool:
    return isinstance(value, str) and value == "auto"


def _read_pair(pair: Any, catalog: Catalog, renamed: _Names) -> list[_AskedAxis]:
    axes = [_read_axis("xy"[i], pair[i], catalog, renamed) for i in (0, 1)]
    matched = catalog.match(*(Named(axis.function, axis.name) for axis in axes))
    return [
        axis._replace(function=function, name=axis.name if axis.is_renamed else name)
        for axis, (function, name) in zip(axes, matched, strict=True)
    ]


def _read_axis(role: str, given: Any, catalog: Catalog, renamed: _Names) -> _AskedAxis:
    if isinstance(given, Axis):
        return _unwrap(role, given, catalog, renamed)
    if not isinstance(given, str):
        if found := catalog.adopt(given):
            return _AskedAxis(*found)
    else:
        signed = _readings(given)
        for name, falls in signed:
            if found := _find(name, catalog):
                return _AskedAxis(found.function, found.name, falls, is_spelled=True)
            if name in renamed:
                return _AskedAxis(renamed[name].function, name, falls, True, True)
        for name, falls in reversed(signed):
            if found := catalog.find_column(name):
                return _AskedAxis(found.function, found.name, falls, is_spelled=True)
    raise ValueError(f"{role} must be one of {catalog.list_axes()}; got {given!r}.")


def _find(name: str, catalog: Catalog) -> Named | None:
    if catalog.is_column_too(name):
        raise ValueError(
            f"{name!r} is a built-in axis, and also a column of the sample. Write "
            f"Axis({name!r}) for the column, or {_OURS + name!r} for the built-in axis."
        )
    found = catalog.find(name) or catalog.find(name.removeprefix(_OURS))
    if found and catalog.is_column_too(found.name):
        return found._replace(name=_OURS + found.name)
    return found


def _unwrap(role: str, given: Axis, catalog: Catalog, renamed: _Names) -> _AskedAxis:
    function, name = given.function, given.name
    column = catalog.find_column(function) if isinstance(function, str) else None
    axis = (
        _AskedAxis(*column) if column else _read_axis(role, function, catalog, renamed)
    )
    axis = axis._replace(falls=axis.falls != check_flag("reverse", given.reverse))
    if name is None:
        return axis
    if not isinstance(name, str) or name[:1] in ("", "-"):
        raise ValueError(
            "The name of an Axis must be text that starts with no minus sign, which "
            f"marks a reversed axis; got {name!r}."
        )
    renamed[name] = Named(axis.function, name)
    return axis._replace(name=name, is_renamed=True, is_spelled=True)


def _owners(asked: list[_AskedAxis], catalog: Catalog) -> dict[str, Hashable]:
    """For each name that was derived from a function, what that name would select.

    A user's function called "gradient" must not take the name of the built-in axis.
    """
    owners: dict[str, Hashable] = {}
    spelled = {axis.name for axis in asked if axis.is_spelled}
    for name in {axis.name for axis in asked} - spelled:
        with suppress(ValueError):
            owners[name] = fingerprint(_read_axis("", name, catalog, {}).function)
    return owners


def _distinct_names(
    asked: list[_AskedAxis],
    keys: list[Hashable],
    owners: dict[str, Hashable],
    listed: list[Any],
) -> list[str]:
    """Functions that happen to share a name, as lambdas do, get a number each."""
    rivals = {name: {key} for name, key in owners.items()}
    for i, (axis, key) in enumerate(zip(asked, keys, strict=True)):
        rivals.setdefault(axis.name, set()).add(key)
        if axis.is_spelled and owners.setdefault(axis.name, key) != key:
            raise ValueError(
                f"Pair {_show(listed[i // 2])}: the name {axis.name!r} is that "
                "of another axis too. Give each its own."
            )
    numbered: dict[tuple[str, Hashable], str] = {}
    for axis, key in zip(asked, keys, strict=True):
        is_rival = len(rivals[axis.name]) > 1 and owners.get(axis.name) != key
        if is_rival and (axis.name, key) not in numbered:
            candidates = (f"{axis.name}#{n}" for n in count(1))
            name = next(name for name in candidates if name not in rivals)
            numbered[axis.name, key], rivals[name] = name, {key}
    return [numbered.get((a.name, k), a.name) for a, k in zip(asked, keys, strict=True)]


def number_repeats(names: Sequence[str]) -> list[str]:
    """Each name that occurs more than once gets its place in the list."""
    counts = Counter(names)
    return [f"{n}#{i}" if counts[n] > 1 else n for i, n in enumerate(names)]


def name_function(function: Any) -> str:
    """A function's name. For a `functools.partial`, it shows the simple arguments."""
    if not isinstance(function, partial) or hasattr(function, "__name__"):
        return str(getattr(function, "__name__", type(function).__name__)).strip("<>")
    given = [("", value) for value in function.args]
    given += [(f"{key}=", value) for key, value in function.keywords.items()]
    shown = ",".join(f"{k}{v}" for k, v in given if isinstance(v, Number | str))
    return name_function(function.func) + f"({shown})" * bool(shown)


def _show(pair: Any) -> str:
    def show(axis: Any) -> str:
        if isinstance(axis, Axis):
            return repr(axis.name) if axis.name else show(axis.function)
        return name_function(axis) if callable(axis) else repr(axis)

    return f"({', '.join(map(show, pair))})"


class _Fingerprinter(pickle.Pickler):
    """Code counts by its identity, and a number by its value, so that 10 is 10.0."""

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, int | float | np.integer) and -(2**53) < value < 2**53:
            return float(value)
        return id(value) if isinstance(value, FunctionType | type) else None


def fingerprint(function: Any) -> Hashable:
    """A key that is equal for copies of one function, such as `clone` makes."""
    pickler = _Fingerprinter(stream := io.BytesIO())
    pickler.fast = True  # or equal strings would differ by being one object or two
    try:
        pickler.dump(function)
    except Exception:  # a user's object can refuse in any way
        is_tuple = isinstance(function, tuple) and not callable(function)
        return tuple(map(fingerprint, function)) if is_tuple else id(function)
    return stream.getvalue()
