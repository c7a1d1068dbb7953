"""The axes of a fit: its functions, their directions and scales, and their pairs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from .._utils.batches import add_context
from .._utils.validation import check_flag, check_integer
from .legend import Legend
from .scales import Scale, check_learned, dropped

Pair = tuple[int, int]  # the indices of x and y among the axes


class Directed(NamedTuple):
    """One axis, which is a function with a direction and a name."""

    function: int  # an index into `Axes.functions`
    falls: bool  # whether the values are negated, so that the highest enter first
    name: str
    is_renamed: bool  # by an `Axis`

    @property
    def word(self) -> str:
        """How it stands in the name of a feature."""
        return f"{self.name}_{'down' if self.falls else 'up'}"


class Axes(NamedTuple):
    """A function is whatever a kind of data can evaluate on a sample."""

    functions: list[Any]
    each: list[Directed]
    pairs: list[Pair]
    scales: list[Scale]  # by axis; until they are learned, they have only their names
    is_recipe: bool  # or else it has one pair, whose axes errors call x and y

    def function_of(self, axis: int) -> Any:
        return self.functions[self.each[axis].function]

    def directed_pairs(self) -> Iterator[tuple[Directed, Directed]]:
        return ((self.each[x], self.each[y]) for x, y in self.pairs)

    def pair_names(self) -> list[tuple[str, str]]:
        names = ["-" * axis.falls + axis.name for axis in self.each]
        return [(names[x], names[y]) for x, y in self.pairs]

    def learning(self) -> list[Any]:
        """The functions whose scale is learned from the training samples."""
        return [
            self.function_of(axis)
            for axis, scale in enumerate(self.scales)
            if scale["name"] not in (None, "sample")
        ]

    def name_in_errors(self, function: int) -> str:
        if not self.is_recipe:
            return "xy"[function]
        return next(axis.name for axis in self.each if axis.function == function)

    def name_pair_in(self, error: Exception, function: int) -> None:
        """Let an error say in which pair its function first stands."""
        for names, (x, y) in zip(self.pair_names(), self.directed_pairs(), strict=True):
            if self.is_recipe and function in (x.function, y.function):
                return add_context(error, f"Pair {names}")

    def restricted(self, pairs: Sequence[int]) -> "Axes":
        """With some of the pairs, and only the axes and functions that they need."""
        chosen = [self.pairs[pair] for pair in pairs]
        kept = sorted(set(chain(*chosen)))
        each = [self.each[axis] for axis in kept]
        used = sorted({axis.function for axis in each})
        return self._replace(
            functions=[self.functions[i] for i in used],
            each=[axis._replace(function=used.index(axis.function)) for axis in each],
            pairs=[(kept.index(x), kept.index(y)) for x, y in chosen],
            scales=[self.scales[axis] for axis in kept],
        )

    def scaling_only(self, pairs: Sequence[int]) -> "Axes":
        """With only these pairs' scales. The other pairs stay, for their numbers."""
        kept = {axis for pair in pairs for axis in self.pairs[pair]}
        scales = [s if i in kept else dropped(s) for i, s in enumerate(self.scales)]
        return self._replace(scales=scales)

    def scaled_pairs(self) -> list[int]:
        """Those whose scales `scaling_only` has left."""
        is_gone = ["is_dropped" in scale for scale in self.scales]
        return [i for i, (x, y) in enumerate(self.pairs) if not is_gone[x] | is_gone[y]]

    def legends(self, describe: Callable[[Any, str], Legend]) -> list[list[Legend]]:
        """For each pair, what x and y mean. `describe` takes a function and a name."""
        legends = []
        for axis, scale in zip(self.each, self.scales, strict=True):
            own = describe(self.functions[axis.function], axis.name)
            if axis.is_renamed:
                own = own._replace(name=axis.name, label=axis.name)
            legends.append(own._replace(falls=own.falls or axis.falls).scaled(scale))
        return [[legends[x], legends[y]] for x, y in self.pairs]

    @classmethod
    def from_state(cls, state: dict[str, Any], is_recipe: bool) -> "Axes":
        """With checks, since a pickle may be damaged."""
        functions = state["_functions"]
        each = [Directed(**stored) for stored in state["_axes"]]
        axes = cls(functions, each, state["_pairs"], state["_scales"], is_recipe)
        check_learned(axes.scales, len(each))
        for axis in each:
            check_integer("A function", axis.function, 0, len(functions) - 1)
            check_flag("A direction", axis.falls)
        for index in chain(*axes.pairs):
            check_integer("An axis", index, 0, len(each) - 1)
        used = {each[index].function for index in chain(*axes.pairs)}
        if not axes.pair_names() or len(used) < len(functions):
            raise ValueError("Its pairs do not fit its functions.")
        if not (is_recipe or (axes.pairs == [(0, 1)] and len(each) == 2)):
            raise ValueError("It has other axes than x and y.")
        return axes
