"""What `fit` saw of the samples' form, and the one place that holds others to it."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .._utils.batches import Batch
from .units import Quantity, Units, summarize

_CURES = {
    "axes": "Images and volumes need a model each; for colours, pass channel_axis.",
    "channels": "All must have the same channels, on the axis that channel_axis names.",
    "coordinates": "Choose the same columns in all of them with coordinates.",
    "for its positions": "Pass coordinates to the transformer too.",
}
_STORED = {"traits": dict, "units": dict, "names": list, "columns": list, "steps": list}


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


class Schema(NamedTuple):
    """What the training samples are like. A blank one accepts any sample."""

    noun: str = "sample"  # for errors
    checks_units: bool = True
    traits: Mapping[str, Any] = {}
    units: Mapping[str, Units] = {}  # by quantity
    names: Sequence[Any] = ()  # as in `Form`, of the first table
    columns: Sequence[int] = ()
    steps: Sequence[Any] = ()  # in order, of a table with a series in each row

    def learn(
        self,
        form_of: Callable[[Any, "Schema"], Form],
        samples: list[Any],
        has_units: bool = True,
    ) -> "Schema":
        """`form_of` reads a sample by the schema of those before it."""
        schema = self
        summaries: dict[str, array[float]] = defaultdict(lambda: array("d"))
        blank_rows: dict[str, set[int]] = {}

        def add(sample: Any) -> tuple[str | None, int]:
            nonlocal schema
            form = form_of(sample, schema)
            schema.check(form)
            if not form.traits.keys() <= schema.traits.keys():
                schema = schema._replace(traits={**schema.traits, **form.traits})
            if form.names and not schema.names:
                schema = schema._replace(names=[*form.names], columns=[*form.columns])
            for quantity in form.quantities:
                if has_units and quantity.peak:
                    summaries[quantity.name].extend(summarize(quantity))
                    every = set(range(len(quantity.ranges)))
                    blank = blank_rows.setdefault(quantity.name, every)
                    blank.difference_update(quantity.varied_rows())
            return form.doubt, form.distinction

        found = Batch(samples).map(add)
        doubts = {i: text for i, (text, _) in enumerate(found) if text is not None}
        if len({found[i][1] for i in doubts}) == 1 and all(doubts.values()):
            raise ValueError(f"Sample {min(doubts)}: {doubts[min(doubts)]}")
        units = {k: Units.of(own, blank_rows[k]) for k, own in summaries.items()}
        return schema._replace(units=units)

    def check(self, form: Form) -> None:
        """Refuse a sample that is unlike the training samples."""
        for key, value in form.traits.items():
            if self.traits.get(key, value) != value:
                cure = form.doubt or _CURES.get(key, "Give all samples the same.")
                raise ValueError(
                    f"The {self.noun} has {value} {key}, but the first training sample "
                    f"has {self.traits[key]}. {cure}"
                )
        for quantity in form.quantities:
            if self.checks_units and quantity.name in self.units:
                self.units[quantity.name].check(quantity)

    def match_columns(
        self, names: Sequence[Any], choose: Callable[[], list[int]]
    ) -> list[int]:
        """The channels or coordinates of a sample, in the order that they had in `fit`.

        `choose` gives those that the sample would have by itself. Arrays, and tables
        whose columns are merely numbered, go by that.
        """
        known = self.names
        if not (known and names):
            return choose()
        if names == known:
            return list(self.columns)
        wanted = [known[j] for j in self.columns]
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
                f"The table has numbers in the column {extra[0]!r}, but only {wanted} "
                "were used in training. Drop that column, or give it to all samples. "
                "In a cloud, coordinates can say which columns count."
            )
        return [names.index(name) for name in wanted]

    def to_state(self) -> dict[str, Any]:
        units = {name: tuple(own) for name, own in self.units.items()}
        return {k: c(getattr(self, k)) for k, c in _STORED.items()} | {"units": units}

    @classmethod
    def from_state(cls, state: dict[str, Any], noun: str) -> "Schema":
        """With checks, since a pickle may be damaged."""
        for key, container in _STORED.items():
            if type(state[key]) is not container:
                raise ValueError(f"Its record of the training samples has no {key}.")
        if not all(j in range(len(state["names"])) for j in state["columns"]):
            raise ValueError("Its columns are not among those of the training samples.")
        units = {name: Units(*own) for name, own in state["units"].items()}
        for low, high, least_peak, most_grain, blank_rows in units.values():
            is_listed = all(isinstance(row, int) for row in blank_rows)
            if not (is_listed and low < high and min(least_peak, most_grain) > 0):
                raise ValueError("Its ranges of the training samples are no ranges.")
        return cls(noun, **{key: state[key] for key in _STORED})._replace(units=units)


def are_numbered(names: Sequence[Any]) -> bool:
    """Whether these are the names that pandas or polars gives an array's columns."""
    return all(
        name in (j, f"column_{j}") for j, name in enumerate(names) if name is not None
    )


def kind_of_labels(label: Any) -> str:
    """Text or codes. Samples must agree on it, or all their labels would be unknown."""
    return "text" if isinstance(label, str) else "codes"
