"""The order of a series' steps, as a table's columns or index give it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import Any

from .._utils.text import words_in

_NUMBER = re.compile(r"(?:(?<!\d)[-+])?(?:\d+(?:\.\d+)?|(?<!\w)\.\d+)(?:e[-+]\d+)?")
_DATE = re.compile(r"\D*\d{4}-\d\d\b")  # as in ISO 8601, which sorts as text
_TIMES = {"date", "frame", "step", "t", "time", "timepoint", "timestamp", "timestep"}
_AS_THEY_STAND = "or pass X.to_numpy() to take them as they stand."


def is_time(name: Any) -> bool:
    return any(word.removesuffix("s") in _TIMES for word in words_in(name))


def are_steps(names: Sequence[Any]) -> bool:
    """Whether they differ only in their numbers, as t1 and t2 do."""
    return len(set(map(_stem, names))) == 1


def order_steps(
    names: Sequence[Any], known: Sequence[Any], is_strict: bool
) -> list[int]:
    """The positions of the steps, in order. `known` are the steps of training.

    Unless `is_strict`, they are sorted only if they had been sorted as text.
    """
    order = list(range(len(names)))
    positions = {name: j for j, name in enumerate(names)}
    if len(positions) == len(names) == len(known) and positions.keys() == set(known):
        return [positions[name] for name in known]
    if not are_steps(names):
        if is_strict:
            _refuse_strays(names, known)
        return order
    if (places := _places(names)) is None:
        return order
    is_sorted_text = all(str(a) <= str(b) for a, b in pairwise(names))
    if is_strict or (is_sorted_text and sorted(places) != places[::-1]):
        order = _by_number(names, places, is_sorted_text)
    # Other steps than those of training must run in the same direction.
    if known and are_steps([*names, *known]) and (both := _places([*known, *names])):
        first, last = (places[order[j]] for j in (0, -1))
        if (both[0] > both[len(known) - 1]) != (first > last):
            order.reverse()
    return order


def _by_number(
    names: Sequence[Any], places: list[Any], is_sorted_text: bool
) -> list[int]:
    given = list(range(len(names)))
    order = sorted(given, key=places.__getitem__)
    # The dash in "t-1" is a sign, and that in "week-1" is none.
    if isinstance(places[0], float) and max(places) <= 0 and _stem(names[0]):
        if given not in (order, order[::-1]):
            raise _not_in_order(names)
        return given
    wraps = order[0] > 0 and order == given[order[0] :] + given[: order[0]]
    if wraps and ":" in str(names[0]):  # times of day
        return given
    if wraps and len(names) > 2 and not is_sorted_text:  # as weeks may, or by mistake
        raise _not_in_order(names)
    return order


def _not_in_order(names: Sequence[Any]) -> ValueError:
    return ValueError(
        f"The columns {_some(names)} are steps, but not in order. Put them in order, "
        f"{_AS_THEY_STAND}"
    )


def _stem(name: Any) -> str:
    return re.sub(r"[\W_]", "", _NUMBER.sub("", name)) if isinstance(name, str) else ""


def _places(names: Sequence[Any]) -> list[Any] | None:
    """What each name is sorted by: its one number that varies, or its ISO date."""
    if len({isinstance(name, str) for name in names}) > 1:
        return None
    if not isinstance(names[0], str):
        return None if isinstance(names[0], tuple) else list(names)
    if all(map(_DATE.match, names)):
        return list(names)
    numbers = [map(float, _NUMBER.findall(name)) for name in names]
    varied = [n for n in zip_longest(*numbers, fillvalue=0.0) if len(set(n)) > 1]
    return list(varied[0]) if len(varied) == 1 else None


def _refuse_strays(names: Sequence[Any], known: Sequence[Any]) -> None:
    """Refuse a column such as a label, beside a family of numbered steps."""
    counts = Counter(_stem(name) for name in names if _NUMBER.search(str(name)))
    ((stem, count),) = counts.most_common(1) or [("", 0)]

    def is_stray(name: Any) -> bool:
        if not _NUMBER.search(str(name)):
            return _stem(name) != stem
        # "2d" beside "20h" is a step in another unit, and "hba1c" beside "t2" is none.
        is_alone = counts[_stem(name)] == 1 and 2 * count > len(names)
        return is_alone and not _NUMBER.match(str(name))

    if count > 1 and (strays := list(filter(is_stray, names))):
        raise ValueError(
            f"Each row of a table is a series, but the column {strays[0]!r} is not "
            f"numbered as its steps are. Drop it, {_AS_THEY_STAND} If a row is one "
            "step, pass a list with a table of channels for each series."
        )
    if set(names) & set(known):
        raise ValueError(
            f"The steps {_some(sorted(set(names) ^ set(known), key=str))} are either "
            f"lacking or new. Give the table the columns of training, {_AS_THEY_STAND}"
        )


def check_index(sample: Any) -> None:
    """Refuse a pandas object whose index says that its rows are not in order."""
    index: Any = getattr(sample, "index", None)
    if getattr(index, "is_monotonic_increasing", True):
        return
    for level in map(index.get_level_values, range(index.nlevels)):
        if level.is_monotonic_increasing or not _has_order(level):
            continue
        # Sorting a table by a column leaves its row numbers behind, in any order.
        are_row_numbers = level.inferred_type == "integer" and level.name is None
        if not are_row_numbers or (len(level) > 2 and level.is_monotonic_decreasing):
            raise ValueError(
                f"The index of the series runs {_some(level[:5].astype(str))}, and "
                "does not always rise. Pass its sort_index(); or, if the rows are in "
                "order as they stand, its reset_index(drop=True)."
            )


def _has_order(level: Any) -> bool:
    if level.inferred_type == "string":
        return all(map(_DATE.match, level))
    return level.inferred_type not in ("categorical", "mixed", "mixed-integer")


def _some(names: Any) -> str:
    listed = list(map(repr, names))
    return ", ".join(listed[:4] + ["..."] * (len(listed) > 4))
