"""One GRIL step of a fitted model, and the steps that lead to it from a sample."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from joblib import parallel_config
from numpy.typing import NDArray

from .._axes.legend import Legend
from .._complex.bifiltration import Bifiltration
from .._estimators.bifiltration_scaler import BifiltrationScaler
from .._estimators.converter import Converter
from .._estimators.counts import Counts
from .._estimators.recipe import Recipe
from .._gril.plan import Plan
from .._input.layout import Layout
from .._kinds.blocks import CellBlock, UnitCell
from .._pixels.kind import Pixels
from .._utils.batches import Batch
from .._utils.state import fitted_of
from ._cells import lay_out_complex
from ._rows import Pick, sample_in
from ._subjects import OfCells, OfPixels, Subject

_Floats = NDArray[np.float64]


class Route(NamedTuple):
    """What has been done to the samples so far."""

    converters: tuple[Converter, ...] = ()  # the latest steps, while they are ours
    picks: tuple[Pick, ...] = ()
    foreign: tuple[Any, ...] = ()  # the steps up to the last that is not ours


class Source:
    """A recipe or a vectorizer in a model, with the steps that come before it."""

    def __init__(self, gril: Any, route: Route) -> None:
        self.gril, (self.converters, self.picks, self._foreign) = gril, route
        self._conversions = list(map(fitted_of, self.converters))
        self.fitted = fitted_of(gril)
        self._first = (*self._conversions, self.fitted)[0]  # which reads the sample
        self.plan = self.fitted.plan
        self.shape = (*gril.feature_shape_[:-4], 1)[:1] + self.plan.shape
        self.n_features = math.prod(self.shape)
        # With the prefixes of any unions that it is in.
        self.names: NDArray[np.object_] = self.gril.get_feature_names_out()
        self.counts: Counts | None = None  # which a model has beside the features

    @property
    def n_counts(self) -> int:
        return self.counts.n_columns if self.counts else 0

    def sample_in(self, given: Any) -> Any:
        """Behind a `ColumnTransformer`, a whole row may be given for the sample."""
        return sample_in(given, self.picks, self._first.samples)

    @property
    def takes_bifiltrations(self) -> bool:
        return bool(self.converters) and isinstance(
            self.converters[0], BifiltrationScaler
        )

    @property
    def usable_pairs(self) -> list[int]:
        """All, but in a selection, which cannot compute those of other axes."""
        return self.fitted.axes.scaled_pairs() if isinstance(self.gril, Recipe) else [0]

    def axes(self, *sample: Any) -> list[list[Legend]]:
        """The legends of x and y of each pair. scale="sample" needs the sample."""
        if isinstance(self.gril, Recipe):
            return self.fitted.legends()
        axes: list[Legend] = []
        for step in self.converters:
            for own in fitted_of(step).legends(*sample):
                axes = list(map(_followed_by, axes, own)) if axes else own
            if sample and step is not self.converters[-1]:
                sample = tuple(step.transform(list(sample)))
        return [axes or [Legend(name, name) for name in "xy"]]

    def bifiltrations(self, sample: Any, pairs: list[int]) -> Iterator[Bifiltration]:
        """The bifiltrations of one raw sample, for these pairs."""
        return (built for built, _ in self._built(sample, pairs))

    def _built(
        self, sample: Any, pairs: list[int]
    ) -> Iterator[tuple[Bifiltration, UnitCell | None]]:
        samples = self.fitted.samples([self.converted(sample)])
        if not isinstance(self.gril, Recipe):
            yield samples[0], None
            return
        some = self.fitted.restricted(pairs)
        for block in some.kind.blocks(some, Batch(samples), ()):
            unit_cell = block.unit_cell if isinstance(block, CellBlock) else None
            yield from ((built, unit_cell) for built in block.bifiltrations())

    def subjects(
        self, sample: Any, pairs: list[int], grid: Plan | None = None
    ) -> Iterator[Subject]:
        """Like `bifiltrations`, but as pixels if the features come from those.

        They serve the features, or else the counts on this grid.
        """
        # Duality gives the bars of pixels that join by corners, but not their cycles.
        is_direct = _has_pixels(self.fitted) and (
            grid or not self.fitted.kind.joins_corners
        )
        plan = grid or self.plan
        if is_direct and plan.suits_pixels:
            some = self.fitted.restricted(pairs)
            batch = Batch(some.samples([self.converted(sample)]))
            for block in some.kind.blocks(some, batch, [plan]):
                whole, ((_, cutout),) = block.pictures[plan.resolution], block.domains
                for pair in block.pairs:
                    picture = whole._replace(steps=whole.steps[list(pair)])
                    yield OfPixels(plan, picture, cutout and cutout.positions)
            return
        for built, unit_cell in self._built(sample, pairs):
            if found := plan.picture(built):
                yield OfPixels(plan, found, np.asarray(built.positions))
            else:
                yield OfCells(plan, built, unit_cell)

    def shares(
        self, sample: Any, weights: _Floats, of_counts: _Floats
    ) -> Iterator[tuple[int, Iterator[tuple[NDArray[np.int64], Any]]]]:
        """Each pair that has weights, or else the first, with its `Subject.share`."""
        by_pair = weights.reshape(self.shape)
        pairs = [pair for pair, own in enumerate(by_pair) if own.any()]
        if pairs or not of_counts.any():
            pairs = pairs or [0]
            for pair, subject in zip(pairs, self.subjects(sample, pairs), strict=True):
                yield pair, subject.share(by_pair[pair])
        if self.counts and of_counts.any():
            by_pair = self.counts.by_cell(of_counts)
            pairs = [pair for pair, own in enumerate(by_pair) if own.any()]
            subjects = self.subjects(sample, pairs, self.counts.grid)
            for pair, subject in zip(pairs, subjects, strict=True):
                yield pair, subject.share_counts(by_pair[pair])

    def converted(self, sample: Any) -> Any:
        if self._foreign:
            raise ValueError(
                f"The pipeline starts with {type(self._foreign[0]).__name__}, through "
                "which positions cannot be traced. Pass the steps after it, such as "
                f"model[{len(self._foreign)}:], and a sample as they get it."
            )
        with parallel_config("sequential"):  # a pickle would lose a torus's corners
            for step in self.converters:
                (sample,) = step.transform([sample])
        return sample

    def origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """From a bifiltration's positions to those in the raw sample."""
        for conversion in reversed(self._conversions):
            positions = conversion.origins(positions)
        return positions

    def stand_ins(self, sample: Any) -> Any:
        """Of a valid scan or crystal: its voxels or atoms, and the position of each.

        Several share a position where a scan is resampled, or a cell is not primitive.
        """
        first = self._first
        has_them = hasattr(getattr(first, "kind", None), "stand_ins")
        return has_them and first.kind.stand_ins(first, sample)

    def spread(self, sample: Any, shares: NDArray[np.float64]) -> None:
        """Move each row's shares from those positions to those voxels or atoms."""
        if hasattr(getattr(self._first, "kind", None), "spread"):
            self._first.kind.spread(self._first, sample, shares)

    def lay_out(self, sample: Any) -> Layout:
        """The sample as it is drawn. It must already have been checked."""
        layout = self._first.lay_out(sample)
        return layout or lay_out_complex(next(self.bifiltrations(sample, [0])))

    def curves(self, sample: Any, pair: int) -> list[tuple[str, NDArray[np.float64]]]:
        """The labels and values of a pair's functions on a valid series."""
        first = self._first
        return first.kind.curves(first, sample, pair) if _has_pixels(first) else []


def _has_pixels(fitted: Any) -> bool:
    return isinstance(getattr(fitted, "kind", None), Pixels)


def _followed_by(first: Legend, second: Legend) -> Legend:
    if second.is_share:
        return first if first.is_share else first.scaled({"name": "sample"})
    return first._replace(unscale=lambda v: first.unscale(second.unscale(v)))
