"""Crystals as a kind of data: functions on the atoms, against a radius."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.legend import Legend
from .._axes.scales import apply_scale
from .._clouds.functions import check_directions
from .._clouds.reading import Columns, lay_out_cloud, read_cloud
from .._clouds.table import Table
from .._clouds.torus_complex import TorusComplex
from .._gril.plan import Plan
from .._input.layout import Layout
from .._input.schema import Form, Schema
from .._input.units import Quantity
from .._kinds.blocks import CellBlock, Complexes, UnitCell
from .._kinds.kind import Asked, Fitted
from .._utils.batches import Batch, map_each, naming_sample
from .._utils.cache import recall
from .._utils.samples import as_samples, check_not_empty
from .axes import CrystalCatalog, Function
from .primitive import Crystal

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Crystals:
    noun: ClassVar[str] = "crystal"

    marks: Sequence[str]
    symprec: float | None
    repeats: int

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return as_samples(X, "crystal", 0)

    def read(self, sample: Any) -> Crystal:
        if type(sample) is Crystal:
            return sample
        return Crystal.read(sample, self.marks, self.symprec, self.repeats)

    def _form(self, crystal: Crystal, schema: Any = None) -> Form:
        marks = [crystal.given.arrays[name][None].astype(float) for name in self.marks]
        names = [f"values of {name!r}" for name in self.marks]
        return Form({}, list(map(Quantity, names, marks)))

    def fit(self, X: Any, asked: Asked) -> tuple[Fitted, list[Any]]:
        samples = check_not_empty(self.samples(X, asked.schema), asked.jobs.name)
        crystals = map_each(self.read, samples, asked.jobs)
        schema = asked.schema.learn(self._form, crystals)
        signed = [
            name
            for name in self.marks
            if any(own.given.arrays[name].min() < 0 for own in crystals)
        ]
        catalog = CrystalCatalog(self.marks, signed)
        axes = check_directions(asked.axes(self, catalog, len(samples)))
        training = [
            [] if own.is_fixed else Batch(crystals).map(partial(_evaluate, axes, i))
            for i, own in enumerate(axes.functions)
        ]
        scales = [
            axes.functions[i].scale(falls, training[i]) for i, falls, *_ in axes.each
        ]
        plan = asked.plan_for(range(3), axes, len(samples))
        return Fitted(self, schema, axes._replace(scales=scales), plan), crystals

    def blocks(
        self, fitted: Fitted, batch: Batch, grids: Sequence[Plan]
    ) -> Iterator[CellBlock]:
        for index, sample in enumerate(batch, batch.first):
            with naming_sample(index):
                fitted.schema.check(self._form(crystal := self.read(sample)))
                torus = recall(TorusComplex.of, crystal.torus)
                grades = np.column_stack(list(_grades(fitted.axes, crystal, torus)))
            own = Complexes([(torus.cells, torus.corners, crystal.rows, None)])
            is_counted = torus.shared and torus.shared.one_of_each(torus.cells)
            unit = UnitCell(crystal.volume, is_counted)
            rows = range(index, index + 1)
            yield CellBlock(rows, 0, fitted.axes.pairs, own, grades, unit_cell=unit)

    def stand_ins(self, fitted: Fitted, sample: Any) -> Any:
        """The user's atoms, and the position that stands for each in the complex."""
        stand_ins = self.read(sample).stand_ins
        return np.arange(len(stand_ins)), stand_ins

    def spread(self, fitted: Fitted, sample: Any, shares: Any) -> None:
        """Divide each row's shares among the atoms that their positions stand for."""
        stand_ins = self.read(sample).stand_ins
        shares[:] = shares[:, stand_ins] / np.bincount(stand_ins)[stand_ins]

    def prefixes(self, axes: Axes) -> list[str]:
        return [
            "_".join(axis.word if axis.name != "radius" else "radius" for axis in pair)
            for pair in axes.directed_pairs()
        ]

    def legends(self, fitted: Fitted, *sample: Any) -> list[list[Legend]]:
        return fitted.axes.legends(Function.describe)

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        return lay_out_cloud(read_cloud(Table(sample), Columns([*"xyz"], [], [])), [])

    def top_dimension(self, fitted: Fitted) -> int:
        return 3

    def restore(self, fitted: Fitted) -> Fitted:
        functions = [Function(*f).checked(self.marks) for f in fitted.axes.functions]
        axes = check_directions(fitted.axes._replace(functions=functions))
        return fitted._replace(axes=axes)


def _evaluate(axes: Axes, i: int, crystal: Crystal) -> _Floats:
    try:
        return axes.functions[i].values(crystal, axes.name_in_errors(i))
    except Exception as error:
        axes.name_pair_in(error, i)
        raise


def _grades(axes: Axes, crystal: Crystal, torus: TorusComplex) -> Iterator[_Floats]:
    """Each axis, scaled, on the cells."""
    values: dict[int, _Floats] = {}
    for (i, falls, *_), scale in zip(axes.each, axes.scales, strict=True):
        if axes.functions[i].kind == "radius":
            yield apply_scale(scale, torus.cells.values[:, 1])
            continue
        if i not in values:
            values[i] = _evaluate(axes, i, crystal)
        yield torus.star(apply_scale(scale, -values[i] if falls else values[i]))
