"""The order of the steps in a table that has a column for each."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import Any

from .._base.form import words_in

_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun"]
_MONTHS += ["jul", "aug", "sep", "oct", "nov", "dec"]
_TIMES = {"date", "frame", "step", "t", "time", "timepoint", "timestamp", "timestep"}
_OWNERS = {"case", "id", "idx", "index", "instance", "patient", "serie", "subject"}
_OWNERS |= {"trial", "unnamed"}
_TARGETS = {"label", "target", "class"}
_AS_THEY_STAND = "or pass X.to_numpy() to take them as they stand."


def is_time(name: Any) -> bool:
    """Whether it seems to say which step a row belongs to."""
    return any(word.removesuffix("s") in _TIMES for word in words_in(name))


def is_key(name: Any) -> bool:
    """Whether it seems to say which step, or which series, a row belongs to."""
    is_owner = any(word.removesuffix("s") in _OWNERS for word in words_in(name))
    return is_owner or is_time(name) or name in ("level_0", "level_1")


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
    is_sorted_text = all(str(a) <= str(b) for a, b in pairwise(names))
    if is_sorted_text and not _is_monotonic(list(map(_place_in_calendar, names))):
        raise _not_in_order(names)
    if places is None or _is_monotonic(places):
        return order[:: -1 if _runs_against(names, known) else 1]
    is_one_number = are_steps(names) and len(places[0]) == 1
    if is_sorted_text and is_one_number and min(places)[0] >= 0:
        order.sort(key=places.__getitem__)
        return order[:: -1 if _runs_against([names[j] for j in order], known) else 1]
    # Hours and weeks may start anywhere, and wrap around.
    n_falls = sum(a > b for a, b in pairwise([*places, places[0]]))
    if is_sorted_text or (is_one_number and n_falls > 1):
        raise _not_in_order(names)
    return order


def _not_in_order(names: Sequence[Any]) -> ValueError:
    return ValueError(
        f"The columns {_some(names)} seem to be steps, but not in order. Put them in "
        f"order, {_AS_THEY_STAND}"
    )


def _runs_against(names: Sequence[Any], known: Sequence[Any]) -> bool:
    """Whether the numbers rise here and fell in training, or the other way round."""
    if min(len(names), len(known)) < 2 or not are_steps([*names, *known]):
        return False
    places = _places([*names, *known]) or [()] * (len(names) + len(known))
    own, others = places[: len(names)], places[len(names) :]
    return _is_monotonic(others) and (own[0] < own[-1]) != (others[0] < others[-1])


def _stem(name: Any) -> str:
    return re.sub(r"[\W_]", "", _NUMBER.sub("", name)) if isinstance(name, str) else ""


def _places(names: Sequence[Any]) -> list[tuple[Any, ...]] | None:
    """By name, the parts that vary, with numbers as numbers. None if there are none."""
    if not any(isinstance(name, str) for name in names):
        return [(name,) for name in names]
    texts = list(map(str, names))
    numbers = [map(float, _NUMBER.findall(text)) for text in texts]
    parts = [p for p in zip_longest(*numbers, fillvalue=0.0) if len(set(p)) > 1]
    if len(parts) > 1:  # such as a date, in which a dash is no sign
        parts = [tuple(map(abs, part)) for part in parts]
    stems = [] if are_steps(names) else [tuple(map(_stem, texts))]
    return list(zip(*stems, *parts, strict=True)) if parts else None


def _place_in_calendar(name: Any) -> tuple[list[str], list[int]]:
    """The year and the month by its name, which sorting as text would shuffle."""
    months = [_MONTHS.index(w[:3]) for w in words_in(name) if w[:3] in _MONTHS]
    years = _YEAR.findall(name) if isinstance(name, str) else []
    return years * (len(_NUMBER.findall(str(name))) + len(months) > 1), months


def _is_monotonic(places: list[Any]) -> bool:
    try:
        return sorted(places) in (places, places[::-1])
    except TypeError:  # labels that have no order
        return True


def _refuse_strays(names: Sequence[Any], known: Sequence[Any]) -> None:
    """Refuse columns such as ids or labels, which would pass for steps."""
    stems = Counter(map(_stem, names))
    ((stem, count),) = stems.most_common(1)
    is_common = count >= max(3, 0.7 * len(names))
    for name in names:
        is_alone = stems[_stem(name)] <= 2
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
