"""What `fit` saw of the samples' form, and the one place that holds others to it.

A reader only says what a sample has, as a `Form`. The record of a fit is a plain dict,
because it is pickled with its estimator.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from .._utils.batches import Batch, naming_sample
from .._utils.samples import SequenceInputMixin
from .._utils.validation import check_flag
from .units import (
    Quantity,
    Units,
    departures,
    describe_change,
    is_usual,
    learn_units,
    row_in_other_units,
    summarize,
)

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# If this share of the training samples is ambiguous, `fit` refuses them. With fewer,
# the others show which reading is meant.
_NEARLY_ALL = 0.8
_N_COMPARED = 9  # samples of one `transform` that are checked for a shared oddity
_CURES = {
    "axes": "Images and volumes need a model each; for colours, pass channel_axis.",
    "channels": "All must have the same channels, on the axis that channel_axis names.",
    "coordinates": "Choose the same columns in all of them with coordinates.",
    "for its positions": "Pass coordinates to the transformer too.",
}


class Form(NamedTuple):
    """The properties of one sample that are compared with the training samples."""

    traits: Mapping[str, Any] = {}  # that all must share, such as {"channels": 3}
    quantities: Sequence[Quantity] = ()  # the numbers that a learned scale sees
    names: Sequence[Any] = ()  # of all the columns, if it is a table
    columns: Sequence[int] = ()  # those that are its channels or coordinates
    doubt: str = ""  # why it may be misread, and what to do about that
    # A hash of what else tells samples apart. If it varies, the doubt does no harm.
    distinction: int = 0


class Record(TypedDict):
    """What `fit` stores about the forms of the training samples."""

    traits: dict[str, Any]
    units: dict[str, list[tuple[float, ...]]]  # by quantity and row, as in `Units`
    names: list[Any]  # as in `Form`, of the first table
    columns: list[int]
    steps: list[Any]  # the columns of a table with a series in each row, in order
    had_doubts: bool  # if so, `transform` accepts ambiguous samples too
    waived: list[str]  # newer rules of reading, which an older stored fit must skip


def blank_record() -> Record:
    return Record(
        traits={}, units={}, names=[], columns=[], steps=[], had_doubts=False, waived=[]
    )


def check_record(record: Record) -> None:
    """Check a record from a pickle, which may be damaged."""
    for key, blank in blank_record().items():
        if type(record[key]) is not type(blank):  # type: ignore[literal-required]
            raise ValueError(f"Its record of the training samples has no {key}.")
    if not all(j in range(len(record["names"])) for j in record["columns"]):
        raise ValueError("Its columns are not among those of the training samples.")
    for rows in record["units"].values():
        for units in (Units(*map(float, row)) for row in rows):
            is_spread = units.low < units.high and min(units[2:]) > 0
            if not (is_spread or units.size == 0):
                raise ValueError("Its ranges of the training samples are no ranges.")


def match_columns(
    record: Record, names: Sequence[Any], choose: Callable[[], list[int]]
) -> list[int]:
    """The channels or coordinates of a sample, in the order that they had in `fit`.

    `choose` gives those that the sample would have by itself. Arrays, and tables whose
    columns are merely numbered, go by that.
    """
    known = record["names"]
    if not (known and names):
        return choose()
    if names == known:
        return record["columns"]
    wanted = [known[j] for j in record["columns"]]
    if lacking := [name for name in wanted if names.count(name) != 1]:
        if are_numbered(names) or are_numbered(known):
            return choose()
        raise ValueError(
            f"The table has no single column {lacking[0]!r}; it has {list(names)}. "
            f"Give it those that were used in training, which are {wanted}."
        )
    if extra := [names[j] for j in choose() if names[j] not in known]:
        raise ValueError(
            f"The table has numbers in the column {extra[0]!r}, but only {wanted} were "
            "used in training. Drop that column, or give it to all samples. In a "
            "cloud, coordinates can say which columns count."
        )
    return [names.index(name) for name in wanted]


def are_numbered(names: Sequence[Any]) -> bool:
    """Whether these are the names that pandas or polars gives an array's columns."""
    return all(
        name in (j, f"column_{j}") for j, name in enumerate(names) if name is not None
    )


def kind_of_labels(label: Any) -> str:
    """Text or codes. Samples must agree on it, or all their labels would be unknown."""
    return "text" if isinstance(label, str) else "codes"


def words_in(name: Any) -> set[str]:
    """The words of a column's name, in lower case: "cellID" has "cell" and "id"."""
    return set(map(str.lower, re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", str(name))))


class FormMixin(SequenceInputMixin):
    """Learns the record in `fit`, and refuses samples that do not match it.

    A kind of data defines `_form_of`, and calls `_check_form` wherever it reads a
    sample. Each sample is then read only once in `transform`.
    """

    check_units = True
    _form: Record
    _least_unit_factor = 5.0  # the least change of size that may be one of unit
    _fit_settles_doubts = False  # whether `fit` leaves only one way to read a sample

    def _form_of(self, sample: Any) -> Form:
        """Read a sample, with the columns that the record so far has."""
        return Form()

    def _forget_form(self) -> None:
        check_flag("check_units", self.check_units)
        self._form = blank_record()

    def _learn_form(self, samples: list[Any]) -> None:
        record, n_rows = self._form, {}
        summaries: dict[str, array[float]] = defaultdict(lambda: array("d"))

        def learn(sample: Any) -> tuple[str, int] | None:
            form = self._form_of(sample)
            self._check_form(form)
            record["traits"].update(form.traits)
            if form.names and not record["names"]:
                record["names"], record["columns"] = (
                    list(form.names),
                    list(form.columns),
                )
            for quantity in form.quantities:
                n_rows[quantity.name] = len(quantity.ranges)
                summaries[quantity.name].extend(summarize(quantity))
            return (form.doubt, form.distinction) if form.doubt else None

        found = Batch(samples, slice(0, None)).map(learn)
        doubts = {index: own for index, own in enumerate(found) if own}
        distinctions = {distinction for _, distinction in doubts.values()}
        if len(doubts) >= _NEARLY_ALL * len(samples) and len(distinctions) == 1:
            raise ValueError(f"Sample {min(doubts)}: {doubts[min(doubts)][0]}")
        record["had_doubts"] = bool(doubts)
        record["units"] = {k: learn_units(v, n_rows[k]) for k, v in summaries.items()}

    def _check_form(self, form: Form) -> None:
        """Refuse a sample that by itself is unlike the training samples."""
        traits = self._form["traits"]
        for key, value in form.traits.items():
            if traits.get(key, value) != value:
                cure = form.doubt or _CURES.get(key, "Give all samples the same.")
                raise ValueError(
                    f"The {self._sample_noun} has {value} {key}, but the first "
                    f"training sample has {traits[key]}. {cure}"
                )
        for quantity in form.quantities:
            if learned := self._units_of(quantity):
                row = row_in_other_units(quantity, learned, self._least_unit_factor)
                if row is not None:
                    raise ValueError(describe_change(quantity, learned, row))

    def _suspect_samples(self, name: str, values: _Floats, start: _Ids) -> list[int]:
        """The samples whose range is unusual, and which need the full check.

        `values` holds one quantity of many samples end to end, which begin at `start`.
        """
        learned, (filled,) = self._form["units"].get(name), np.nonzero(np.diff(start))
        if not (self.check_units and learned and len(filled)):
            return []
        low, high = (
            end.reduceat(values, start[filled]) for end in (np.minimum, np.maximum)
        )
        return filled[
            ~is_usual(low, high, learned[0], self._least_unit_factor)
        ].tolist()

    def _units_of(self, quantity: Quantity) -> list[tuple[float, ...]] | None:
        learned = self._form["units"].get(quantity.name, [])
        is_checked = self.check_units and len(learned) == len(quantity.ranges)
        return learned if is_checked else None

    def _samples_to_transform(self, X: Any) -> list[Any]:
        """Read `X` as a list, and refuse it if its samples share a suspicious trait.

        One sample may be odd by chance. Several that are odd in the same way are
        probably in other units, or misread.
        """
        samples = self._samples(X)
        if len(samples) < 2:
            return samples
        shared: dict[Any, str] | None = None
        first = n_suspects = 0
        for index in np.linspace(0, len(samples) - 1, min(len(samples), _N_COMPARED)):
            with naming_sample(int(index)):
                form = self._form_of(samples[int(index)])
            faults = self._suspicions(form)
            if not faults and _is_blank(form):
                continue
            if shared is None:
                shared, first = faults, int(index)
            shared = {key: text for key, text in shared.items() if key in faults}
            if not shared:  # as after one ordinary sample
                return samples
            n_suspects += 1
        if shared and n_suspects > 1:
            raise ValueError(f"Sample {first}: {next(iter(shared.values()))}")
        return samples

    def _suspicions(self, form: Form) -> dict[Any, str]:
        """What is suspect about a sample, with the error for each."""
        faults: dict[Any, str] = {}
        if form.doubt and not (self._form["had_doubts"] or self._fit_settles_doubts):
            faults[form.distinction] = form.doubt
        if any(self._form["traits"].get(k, v) != v for k, v in form.traits.items()):
            return {}  # `_check_form` will report the mismatch itself
        for quantity in form.quantities:
            if learned := self._units_of(quantity):
                for own in departures(quantity, learned, self._least_unit_factor):
                    text = describe_change(quantity, learned, own.row)
                    faults[quantity.name, own.row, own.is_smaller] = text
        return faults


def _is_blank(form: Form) -> bool:
    """Whether every channel or column of the sample is constant."""
    ranges = [ends for quantity in form.quantities for ends in quantity.ranges]
    return bool(ranges) and all(low == high for low, high in ranges)
