"""The one place that decides whether values are amounts, times or categories."""

import datetime
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._utils.text import are_numerals
from ..._utils.validation import as_floats, is_instance

_FEW_CODES = 32
_KIND_OF_DTYPE = dict.fromkeys("biuf", "number") | {"M": "date", "m": "duration"}


def _kind_of(value: Any) -> str:
    if isinstance(value, datetime.date | np.datetime64) or is_instance(
        value, "pandas", "Period"
    ):
        return "date"
    # Before the numbers, since NumPy's durations count as integers.
    if isinstance(value, datetime.timedelta | datetime.time | np.timedelta64):
        return "duration"
    return "number" if isinstance(value, Real | Decimal | np.bool_) else "label"


def _examples(columns: Sequence[NDArray[Any]]) -> dict[str, Any]:
    """A value of each kind that occurs: "number", "date", "duration" or "label"."""
    examples: dict[str, Any] = {}
    for column in columns:
        if column.dtype != object:
            examples.setdefault(
                _KIND_OF_DTYPE.get(column.dtype.kind, "label"), column[0]
            )
            continue
        for value in {type(value): value for value in column}.values():
            examples.setdefault(_kind_of(value), value)
    return examples


def _the_one_kind(columns: Sequence[NDArray[Any]], what: str) -> str:
    examples = _examples(columns)
    if len(examples) > 1:
        found = " and ".join(
            f"the {kind} '{value}'" for kind, value in examples.items()
        )
        raise _mixed(what, f"has {found}")
    return next(iter(examples), "number")


def _mixed(what: str, finding: str) -> ValueError:
    return ValueError(
        f"{what} {finding}. Convert or fill those values; or, if they all are labels, "
        "name the attribute in GraphGRIL's categorical, or pass categories to a "
        "NodeAttribute or EdgeAttribute."
    )


def as_amounts(column: NDArray[Any], what: str) -> NDArray[np.float64] | None:
    """None for labels. Times are whole microseconds, which no scale takes for ties."""
    kind = _the_one_kind([column], what)
    if kind == "label":
        return None
    if kind == "number":
        return as_floats(what, column)
    if column.dtype == object:
        column = np.array([_as_numpy_time(value) for value in column])
    in_microseconds = column.astype(f"{column.dtype.kind}8[us]")
    return in_microseconds.astype(np.int64).astype(np.float64)


def _as_numpy_time(time: Any) -> np.datetime64 | np.timedelta64:
    if is_instance(time, "pandas", "Period"):
        time = time.start_time
    elif isinstance(time, datetime.time):  # since midnight
        day = datetime.date.min
        time = datetime.datetime.combine(day, time, None) - datetime.datetime.min
    elif isinstance(time, datetime.datetime) and time.utcoffset() is not None:
        time = time.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    if isinstance(time, datetime.timedelta | np.timedelta64):
        return np.timedelta64(time, "us")
    return np.datetime64(time, "us")


def choose_categories(
    columns: Sequence[NDArray[Any]], are_declared: bool, what: str
) -> list[Any] | None:
    """The labels from commonest to rarest, or None if the values are amounts or times.

    But for ties among text or few codes, that order does not depend on the coding.
    """
    if not are_declared:
        kind = _the_one_kind(columns, what)
        if kind != "label" and not all(map(_are_flags, columns)):
            return None
    counts = Counter(label for column in columns for label in column.tolist())
    are_numbers = all(isinstance(label, Real | Decimal) for label in counts)
    are_few_integers = len(counts) <= _FEW_CODES and all(
        isinstance(label, Integral) for label in counts
    )
    if are_numbers and not are_few_integers:
        return [label for label, _ in counts.most_common()]
    if not are_declared:
        _check_are_words([label for label in counts if isinstance(label, str)], what)
    return sorted(counts, key=lambda label: (-counts[label], str(label)))


def _are_flags(column: NDArray[Any]) -> bool:
    return column.dtype == bool or all(isinstance(v, bool | np.bool_) for v in column)


def _check_are_words(texts: list[str], what: str) -> None:
    """Whole numbers as text may be codes. With fractions or gaps they are amounts."""
    odd = [text for text in texts if not text.strip().lstrip("+-").isdigit()]
    if odd and are_numerals(texts):
        example = min(odd, key=lambda text: are_numerals([text]))
        raise _mixed(what, f"has numbers as text, and among them '{example}'")
