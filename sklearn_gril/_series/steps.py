"""The order of the steps in a table that has a column for each."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from .._base.form import words_in

_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
_KEYS = {"id", "ids", "idx", "index", "unnamed", "case", "instance", "instances"}
_KEYS |= {"time", "times", "timepoints", "timestamp", "timestep", "step", "t"}
_TARGETS = {"label", "target", "class"}
_AS_THEY_STAND = "or pass X.to_numpy() to take them as they stand."


def is_key(name: Any) -> bool:
    """Whether it seems to say which series, or which step, a row belongs to."""
    words = words_in(name)
    return bool(words) and (words <= _KEYS or bool(words & {"id", "index"}))


def are_steps(names: Sequence[Any]) -> bool:
    """Whether they differ only in a number, as t1 and t2 do."""
    return len(set(map(_stem, names))) == 1


def order_steps(names: Sequence[Any], known: Sequence[Any]) -> list[int]:
    """The positions of the steps, in order. `known` are those of training, if any."""
    positions = {name: j for j, name in enumerate(names)}
    if len(positions) == len(names) == len(known) and positions.keys() == set(known):
        return [positions[name] for name in known]
    if not are_steps(names):
        _refuse_strays(names, known)
    places, order = _places(names), list(range(len(names)))
    if _is_monotonic(places) or places is None:
        return order
    is_sorted_text = all(str(a) <= str(b) for a, b in pairwise(names))
    is_one_number = are_steps(names) and len(places[0]) == 1
    if is_sorted_text and is_one_number and min(places)[0] >= 0:
        return sorted(order, key=places.__getitem__)
    if is_sorted_text or is_one_number:
        raise ValueError(
            f"The columns {_some(names)} are numbered, but not in order. Put the steps "
            f"in order, {_AS_THEY_STAND}"
        )
    return order


def _stem(name: Any) -> str:
    return _NUMBER.sub("", name) if isinstance(name, str) else ""


def _places(names: Sequence[Any]) -> list[tuple[Any, ...]] | None:
    """By name, the parts that vary, with numbers as numbers. None if there are none."""
    if not any(isinstance(name, str) for name in names):
        return [(name,) for name in names]
    texts = list(map(str, names))
    numbers = [list(map(float, _NUMBER.findall(text))) or [0.0] for text in texts]
    if len(set(map(len, numbers))) > 1 or not any(map(_NUMBER.search, texts)):
        return None
    parts = [part for part in zip(*numbers, strict=True) if len(set(part)) > 1]
    if len(parts) > 1:  # such as a date, in which a dash is no sign
        parts = [tuple(map(abs, part)) for part in parts]
    stems = [] if are_steps(names) else [tuple(map(_stem, texts))]
    return list(zip(*stems, *parts, strict=True)) or None


def _is_monotonic(places: list[tuple[Any, ...]] | None) -> bool:
    try:
        return places is None or sorted(places) in (places, places[::-1])
    except TypeError:  # labels that have no order
        return True


def _refuse_strays(names: Sequence[Any], known: Sequence[Any]) -> None:
    """Columns that would pass for steps, but are something else."""
    stems = Counter(map(_stem, names))
    ((stem, count),) = stems.most_common(1)
    is_common = count >= max(3, 0.7 * len(names))
    for name in names:
        is_alone = stems[_stem(name)] == 1
        is_other = is_key(name) or words_in(name) & _TARGETS
        if (is_common and _stem(name) != stem) or (is_alone and is_other):
            raise ValueError(
                f"Each row of a table is a series, but the column {name!r} does not "
                f"seem to be one of its steps. Drop it, {_AS_THEY_STAND} If a row is "
                "one step, pass a list with a table of channels for each series."
            )
    if set(names) & set(known):
        raise ValueError(
            f"The steps {_some(sorted(set(names) ^ set(known), key=str))} are either "
            f"lacking or new. Give the table the columns of training, {_AS_THEY_STAND}"
        )


def _some(names: Any) -> str:
    listed = list(map(repr, names))
    return ", ".join(listed[:4] + ["..."] * (len(listed) > 4))
