"""What `fit` saw of the samples' form, and the one place that holds others to it.

A reader only says what a sample has, as a `Form`. The record of a fit is a plain dict,
because it is pickled with its estimator.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict

from .._utils.batches import Batch
from .._utils.samples import SequenceInputMixin
from .._utils.validation import check_flag
from .units import Quantity, Units, summarize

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
    # Why it may be misread, and what to do. `fit` refuses only if all samples are in
    # doubt, since one that is not settles how the others are read. None has no say.
    doubt: str | None = ""
    # A hash of what else tells samples apart. If it varies, the doubt does no harm.
    distinction: int = 0


class Record(TypedDict):
    """What `fit` stores about the forms of the training samples."""

    traits: dict[str, Any]
    units: dict[str, tuple[Any, ...]]  # by quantity, the fields of `Units`
    names: list[Any]  # as in `Form`, of the first table
    columns: list[int]
    steps: list[Any]  # the columns of a table with a series in each row, in order
    waived: list[str]  # newer rules of reading, which an older stored fit must skip


def blank_record() -> Record:
    return Record(traits={}, units={}, names=[], columns=[], steps=[], waived=[])


def check_record(record: Record) -> None:
    """Check a record from a pickle, which may be damaged."""
    for key, blank in blank_record().items():
        if type(record[key]) is not type(blank):  # type: ignore[literal-required]
            raise ValueError(f"Its record of the training samples has no {key}.")
    if not all(j in range(len(record["names"])) for j in record["columns"]):
        raise ValueError("Its columns are not among those of the training samples.")
    for units in (Units(*own) for own in record["units"].values()):
        is_listed = all(isinstance(row, int) for row in units.blank_rows)
        if not (is_listed and units.low < units.high and min(units[2:4]) > 0):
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
    try:
        own = choose() if set(names) - set(known) else []
    except ValueError:  # it is ambiguous only by itself
        own = []
    if extra := [names[j] for j in own if names[j] not in known]:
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


class FormMixin(SequenceInputMixin):
    """Learns the record in `fit`, and refuses samples that do not match it.

    A kind of data defines `_form_of`, and calls `_check_form` wherever it reads a
    sample. After `fit`, no check looks at more than one sample.
    """

    check_units = True
    _form: Record

    def _form_of(self, sample: Any) -> Form:
        """Read a sample, with the columns that the record so far has."""
        return Form()

    def _forget_form(self) -> None:
        check_flag("check_units", self.check_units)
        self._form = blank_record()

    def _learn_form(self, samples: list[Any]) -> None:
        record = self._form
        summaries: dict[str, array[float]] = defaultdict(lambda: array("d"))
        blank_rows: dict[str, set[int]] = {}

        def learn(sample: Any) -> tuple[str | None, int]:
            form = self._form_of(sample)
            self._check_form(form)
            record["traits"].update(form.traits)
            if form.names and not record["names"]:
                record["names"], record["columns"] = [*form.names], [*form.columns]
            for quantity in form.quantities:
                if quantity.peak:
                    summaries[quantity.name].extend(summarize(quantity))
                    every = set(range(len(quantity.ranges)))
                    blank = blank_rows.setdefault(quantity.name, every)
                    blank.difference_update(quantity.varied_rows())
            return form.doubt, form.distinction

        found = Batch(samples, slice(0, None)).map(learn)
        doubts = {i: text for i, (text, _) in enumerate(found) if text is not None}
        distinctions = {found[i][1] for i in doubts}
        if len(distinctions) == 1 and all(doubts.values()):
            first = min(doubts)
            raise ValueError(f"Sample {first}: {doubts[first]}")
        record["units"] = {
            k: tuple(Units.of(v, blank_rows[k])) for k, v in summaries.items()
        }

    def _check_form(self, form: Form) -> None:
        """Refuse a sample that is unlike the training samples."""
        traits = self._form["traits"]
        for key, value in form.traits.items():
            if traits.get(key, value) != value:
                cure = form.doubt or _CURES.get(key, "Give all samples the same.")
                raise ValueError(
                    f"The {self._sample_noun} has {value} {key}, but the first "
                    f"training sample has {traits[key]}. {cure}"
                )
        for quantity in form.quantities:
            if units := self._units_of(quantity.name):
                units.check(quantity)

    def _units_of(self, name: str) -> Units | None:
        learned = self._form["units"].get(name) if self.check_units else None
        return Units(*learned) if learned else None

    def _samples_to_transform(self, X: Any) -> list[Any]:
        return self._samples(X)
