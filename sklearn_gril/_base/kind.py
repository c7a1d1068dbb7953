"""The one path from samples to grades, which a builder and a recipe both take.

`_measure` reads each sample, and evaluates each function on it once. `_learn` finds the
scale of each axis. `_grade` negates the axes that fall, scales them, and extends them
from the vertices to all cells.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, groupby
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

from .._complex.bifiltration import Bifiltration
from .._complex.cells import Fields
from .._complex.runs import assemble_run
from .._utils.batches import Batch, add_context, check_values_fit, map_batches
from .._utils.flat_arrays import runs, starts_of
from .._utils.validation import check_flag, check_integer, check_result
from .form import Form
from .legend import Legend
from .pairs import Catalog, Pair, StoredAxis, read_pairs
from .scales import (
    Scale,
    Summary,
    check_learned,
    parts_to_sort,
    scale_both_ways,
    scale_of,
    summarize,
)
from .settings import SettingsMixin
from .sources import check_unedited, sources_of

_Floats = NDArray[np.float64]

_VALUES_IN_A_BLOCK = 2**17


class Reading(NamedTuple):
    """One sample, read and checked."""

    data: Any  # what the functions get
    shape: tuple[int, ...]  # of a function's result, which has a value for each vertex
    form: Form = Form()


class Measured(NamedTuple):
    """A sample's complex and unscaled values, which any scale can be applied to."""

    domain: Any  # its complex, as a `Domain`
    values: Any  # a table with a row for each vertex, and a column for each function


class Block(NamedTuple):
    """The scaled grades of a few consecutive pairs, on a few consecutive samples.

    This is the unit of work that the kernels take. It is small, to bound the memory.
    """

    samples: slice
    complexes: Sequence[Fields]
    grades: _Floats  # a row for each cell of those complexes, and a column an axis
    first_pair: int
    columns: Sequence[tuple[int, int]]  # for each pair, its x and y in `grades`

    def bifiltrations(self, pair: int) -> list[Bifiltration]:
        """The bifiltration of each sample, for the pair at this index in `columns`."""
        sizes = [
            len(cells.dimensions) - len(cells.joins) for cells, *_ in self.complexes
        ]
        values = self.grades.take(self.columns[pair], axis=1)
        return assemble_run(self.complexes, values, starts_of(np.array(sizes)))


class Kind(SettingsMixin):
    """The base class for a kind of data, such as images or graphs.

    A subclass says how to read a sample (`_read`), which axes it has (`_named`), which
    complex they filter (`_complex`), and which pairs it recommends (`_recommended`).
    doc/development.md has an example.
    """

    _named: ClassVar[Mapping[str, Callable[..., ArrayLike]]] = {}
    _recommended: ClassVar[Sequence[tuple[str, str]]] = ()

    # What `fit` stores, all of it plain data but for a user's own functions.
    _functions: list[Any]
    _axes: list[StoredAxis]
    _pairs: list[Pair]
    _scales: list[Scale]  # by axis
    _sources: dict[str, str]  # of those functions

    def accept_edits(self) -> None:
        """Accept that a function of your own was edited after the fit.

        The scales were learned from its former values, so `transform` refuses to go on
        with an edited function. Call this if it still gives the same values, and
        otherwise fit again.
        """
        check_is_fitted(self)
        self._sources = sources_of([self._functions, self._settings])

    def __getstate__(self) -> dict[str, Any]:
        state: Any = super().__getstate__()
        if not self.__sklearn_is_fitted__():  # so that `memory=` misses after an edit
            state["_sources"] = sources_of(vars(self))
        return state

    @abstractmethod
    def _read(self, sample: Any) -> Any:
        """A `Reading`, or anything else with its fields."""

    @abstractmethod
    def _complex(self, reading: Any) -> Any:
        """One of the domains of `_complex/domains.py`."""

    def _catalog(self, samples: list[Any]) -> Catalog:
        """The available axes. Override this and `_evaluator` if they vary by data."""
        return Catalog(self._named, self._recommended)

    def _evaluator(self, reading: Any) -> Callable[[Any], ArrayLike]:
        """A callable that evaluates any of the catalog's functions on this sample."""
        return lambda f: (self._named[f] if isinstance(f, str) else f)(reading.data)

    def _describe(self, function: Any, name: str) -> Legend:
        """What a function means, in its own units."""
        return Legend(name, name)

    def _has_units(self, function: Any) -> bool:
        """Whether a function's values change with the units of the sample."""
        return True

    def _size_of(self, sample: Any) -> int:
        """About how many vertices a sample has, to limit how many are held at once.

        0 means that its size need not be counted.
        """
        return 0

    # A builder and a recipe each define these.

    _is_recipe: ClassVar[bool]

    @abstractmethod
    def _asked_pairs(self) -> Any:
        """The pairs to use, in the form of a recipe's `pairs` argument."""

    @abstractmethod
    def _scale_names(self) -> Sequence[str | None]:
        """The name of the scale of each axis."""

    @abstractmethod
    def _name_in_errors(self, function: int) -> str: ...

    # The steps from samples to grades, in order.

    def _choose(self, samples: list[Any]) -> list[Any]:
        """Settle the pairs. Return the samples, in a form that is quick to read."""
        catalog = self._catalog(samples)
        self._store_pairs(*read_pairs(self._asked_pairs(), catalog, self._is_recipe))
        self.accept_edits()
        return samples

    def _samples_to_transform(self, X: Any) -> list[Any]:
        check_unedited(self._sources, [self._functions, self._settings])
        return super()._samples_to_transform(X)

    def _learn_form(self, samples: list[Any]) -> None:
        super()._learn_form(samples)
        if not any(
            name not in (None, "sample") and self._has_units(self._function_of(axis))
            for axis, name in enumerate(self._scale_names())
        ):
            self._form["units"] = {}

    def _store_pairs(
        self, functions: list[Any], axes: list[StoredAxis], pairs: list[Pair]
    ) -> None:
        self._functions, self._axes, self._pairs = functions, axes, pairs

    def _form_of(self, sample: Any) -> Form:
        return self._read(sample).form

    def _measure(self, batch: Batch) -> list[Measured]:
        return batch.map(self._measure_one)

    def _measure_one(self, sample: Any) -> Measured:
        reading = self._read(sample)
        self._check_form(reading.form)
        column = partial(self._column, self._evaluator(reading), reading)
        return Measured(self._complex(reading), self._table(column, reading))

    def _table(self, column: Callable[[int], _Floats], reading: Any) -> Any:
        check_values_fit(len(self._functions), reading.shape)
        values = np.empty((len(self._functions), self._n_vertices(reading)))
        for i in range(len(values)):
            values[i] = column(i)
        return values.T

    def _n_vertices(self, reading: Any) -> int:
        return math.prod(reading.shape)

    def _column(
        self, evaluate: Callable[[Any], ArrayLike], reading: Any, function: int
    ) -> _Floats:
        """One function's value on each vertex."""
        try:
            result = evaluate(self._functions[function])
            name = self._name_in_errors(function)
            return check_result(name, result, reading.shape, "position").ravel()
        except Exception as error:
            self._name_pair_in(error, function)
            raise

    def _name_pair_in(self, error: Exception, function: int) -> None:
        names = next(
            names
            for names, pair in zip(self._pair_names(), self._pairs, strict=True)
            if function in (self._axes[axis]["function"] for axis in pair)
        )
        if self._is_recipe:  # a builder has only one pair
            add_context(error, f"Pair {names}")

    def _columns(self) -> list[tuple[int, bool]]:
        """By axis: its column of `Measured.values`, and whether to negate that."""
        return [(axis["function"], axis["falls"]) for axis in self._axes]

    def _learn(self, samples: list[Any]) -> list[Any]:
        """Learn the scales, and return the samples.

        A sample that was measured on the way is returned as its `Measured`, so that
        `fit_transform` need not measure it again.
        """
        measured = map_batches(self._measure, samples, self)
        sizes = [sample.domain.n_cells for sample in measured]
        parts = parts_to_sort(sizes)
        if set(self._scale_names()) <= {None, "sample"}:  # which learn nothing
            parts = [slice(0, 1)]
        self._store_scales([self._summarize(measured[p], sum(sizes)) for p in parts])
        return measured

    def _summarize(self, measured: list[Measured], n_cells: int) -> list[Summary]:
        """Summarize each axis's grades on some of the training samples.

        `n_cells` counts the cells of all training samples, not only of these.
        """
        domains, values = [m.domain for m in measured], end_to_end(measured)
        signed = (
            -values[:, [column]] if negates else values[:, [column]]
            for column, negates in self._columns()
        )
        return [
            summarize(domains[0].grades(domains, own)[:, 0], n_cells) for own in signed
        ]

    def _store_scales(self, by_part: list[list[Summary]]) -> None:
        by_axis = zip(*by_part, strict=True)
        self._scales = list(map(scale_of, self._scale_names(), by_axis))

    def _measure_in_runs(self, batch: Batch) -> Iterator[tuple[range, Batch]]:
        """Yield the indices and the `Measured` of a few samples at a time.

        Large samples come in smaller runs, to bound the memory.
        """
        sizes = [0 if type(s) is Measured else self._size_of(s) for s in batch]
        for part in runs(sizes):
            measured, stop = batch.holding(batch, part), 0
            for is_done, alike in groupby([type(s) is Measured for s in measured]):
                run = slice(stop, stop := stop + len(list(alike)))
                if not is_done:
                    measured[run] = self._measure(measured.holding(measured, run))
            yield range(len(batch))[part], measured

    def _blocks(self, batch: Batch) -> Iterator[Block]:
        """Yield blocks that cover every pair of every sample exactly once.

        The pairs of any one sample come in order.
        """
        for places, measured in self._measure_in_runs(batch):
            for block in self._grade(measured):
                own = places[block.samples]
                yield block._replace(samples=slice(own.start, own.stop))

    def _grade(self, measured: Batch) -> Iterator[Block]:
        """Scale the values and take their lower star.

        Small samples go end to end, so that each NumPy call serves many. Of a large
        one, only a few axes are held at a time.
        """
        sizes = [len(sample.values) for sample in measured]
        for run in runs(sizes):
            domains = [sample.domain for sample in measured[run]]
            complexes, first = domains[0].complexes(domains), 0
            start = starts_of(np.array([size for size in sizes[run] if size], np.int64))
            values = end_to_end(measured[run])
            for levels, columns in self._levels(values, start, self._pairs):
                # A scale is monotone, so it may come before the lower star.
                grades = domains[0].grades(domains, np.column_stack(levels))
                yield Block(run, complexes, grades, first, columns)
                first += len(columns)

    def _levels(
        self,
        values: _Floats,
        start: NDArray[np.int64],
        pairs: list[Pair],
        scale: Callable[..., list[Any]] = scale_both_ways,
    ) -> Iterator[tuple[list[Any], list[Pair]]]:
        """Yield a few scaled axes at a time, and the pairs as indices into them."""
        levels: dict[int, _Floats] = {}
        columns = self._columns()
        groups = _group_pairs(pairs, _VALUES_IN_A_BLOCK // max(len(values), 1))
        last_use = {a: i for i, group in enumerate(groups) for a in chain(*group)}
        for i, group in enumerate(groups):
            axes = list(dict.fromkeys(chain(*group)))
            for column in {columns[axis][0] for axis in axes if axis not in levels}:
                alike = [axis for axis in last_use if columns[axis][0] == column]
                ways = [(self._scales[axis], columns[axis][1]) for axis in alike]
                scaled = scale(np.ascontiguousarray(values[:, column]), start, ways)
                levels.update(zip(alike, scaled, strict=True))
            own = [levels.pop(a) if last_use[a] == i else levels[a] for a in axes]
            yield own, [(axes.index(x), axes.index(y)) for x, y in group]

    # What the pairs are called.

    def _function_of(self, axis: int) -> Any:
        return self._functions[self._axes[axis]["function"]]

    def _pair_names(self) -> list[tuple[str, str]]:
        names = ["-" * axis["falls"] + axis["name"] for axis in self._axes]
        return [(names[x], names[y]) for x, y in self._pairs]

    def _legend(self, axis: int, scale: Scale) -> Legend:
        stored = self._axes[axis]
        legend = self._describe(self._function_of(axis), stored["name"])
        if stored["is_renamed"]:
            legend = legend._replace(name=stored["name"], label=stored["name"])
        return legend._replace(falls=legend.falls or stored["falls"]).scaled(scale)

    def _check_fit(self) -> None:
        check_learned(self._scales, len(self._axes))
        if not all(isinstance(text, str) for text in self._sources.values()):
            raise ValueError("The sources of its functions are no text.")
        for stored in self._axes:
            check_integer("A function", stored["function"], 0, len(self._functions) - 1)
            check_flag("A direction", stored["falls"])
        for axis in chain(*self._pairs):
            check_integer("An axis", axis, 0, len(self._axes) - 1)
        used = {self._axes[axis]["function"] for axis in chain(*self._pairs)}
        if not self._pair_names() or len(used) < len(self._functions):
            raise ValueError("Its pairs do not fit its functions.")


def end_to_end(measured: Sequence[Measured]) -> _Floats:
    tables = [sample.values for sample in measured]
    return np.concatenate(tables) if tables[1:] else tables[0]


def _group_pairs(pairs: list[Pair], n_axes: int) -> list[list[Pair]]:
    """Split the pairs into consecutive groups that use at most `n_axes` axes each.

    A group may always have four axes, which are two functions in both directions.
    """
    groups: list[list[Pair]] = [[]]
    axes: set[int] = set()
    for pair in pairs:
        axes.update(pair)
        if len(axes) > max(n_axes, 4):
            groups.append([])
            axes = set(pair)
        groups[-1].append(pair)
    return groups
