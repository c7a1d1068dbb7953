"""What an estimator asks of its kind of data, and what it gets back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.legend import Legend
from .._axes.pairs import Catalog, read_one_pair, read_pairs
from .._axes.sources import check_unedited, sources_of
from .._complex.bifiltration import Bifiltration
from .._gril.arguments import SIZES, check_feature_count, load_plan
from .._gril.plan import Plan
from .._input.layout import Layout
from .._input.schema import Schema
from .._utils.batches import Batch, Jobs, check_output_size
from .blocks import Block, PixelBlock
from .stored import plain, restore, settings_of, store


class Kind(Protocol):
    """A kind of data, such as graphs. It is a frozen dataclass, as `stored.py` needs.

    doc/development.md has an example.
    """

    @property
    def noun(self) -> str:
        """What errors call a sample."""

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        """Take the samples out of their container."""

    def fit(self, X: Any, asked: Asked) -> tuple[Fitted, list[Any]]:
        """Also return the samples, in any form that saves `blocks` some work."""

    def blocks(
        self, fitted: Fitted, batch: Batch, grids: Sequence[Plan]
    ) -> Iterator[Block]:
        """Yield blocks that cover each pair of each sample once, in the pairs' order.

        They will be used on these grids; or, if there is none, for bifiltrations.
        """

    def legends(self, fitted: Fitted, *sample: Any) -> list[list[Legend]]:
        """For each pair, what x and y mean. The scale "sample" needs the sample."""

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        """A valid sample as it is drawn."""

    def restore(self, fitted: Fitted) -> Fitted:
        """Check what came from a pickle, and give its functions their type again."""


class RecipeKind(Kind, Protocol):
    """What a kind needs too, if it is to serve a recipe."""

    def prefixes(self, axes: Axes) -> list[str]:
        """For each pair, what the names of its features start with."""

    def top_dimension(self, fitted: Fitted) -> int:
        """The highest dimension of a cell in its complexes."""


class Asked(NamedTuple):
    """The arguments of a fit that mean the same for every kind."""

    jobs: Jobs
    schema: Schema  # which is blank
    pairs: Any  # as a recipe takes them
    scales: Sequence[str | None]  # of a builder's x and y, or one for all of a recipe
    reverse: Sequence[bool] = ()  # of a builder
    # The rest is a recipe's.
    plan: Plan | None = None
    n_centers: Any = None
    has_auto_dimensions: bool = False
    dtype: np.dtype[Any] | None = None  # of the training samples' rows, if wanted

    def axes(self, kind: Any, catalog: Catalog, n_samples: int) -> Axes:
        if self.plan is None:
            return read_one_pair(self.pairs, self.reverse, self.scales, catalog)
        axes, seen = read_pairs(self.pairs, self.scales[0], catalog), set()
        for names, prefix in zip(axes.pair_names(), kind.prefixes(axes), strict=True):
            if prefix in seen:
                raise ValueError(
                    f"The pair {names} is listed twice, or is also among those of "
                    "'auto'. List each pair once."
                )
            seen.add(prefix)
        self.plan_for([0], axes, n_samples)  # a lower bound, before all are read
        return axes

    def plan_for(self, auto: Sequence[int], axes: Axes, n_samples: int) -> Plan | None:
        """`auto` has the homology dimensions for which "auto" stands."""
        if (plan := self.plan) is None:
            return None
        if self.has_auto_dimensions:
            plan = replace(plan, dimensions=tuple(auto))
        advice = f"{SIZES}, or use fewer axes: they make {len(axes.pairs):,} pairs"
        check_feature_count(len(axes.pairs) * plan.n_features, advice)
        if self.dtype is not None:
            check_output_size(n_samples, len(axes.pairs) * plan.n_features, self.dtype)
        return plan


class Fitted(NamedTuple):
    """All that a recipe or a builder has learned. Workers get this, and not it."""

    kind: Kind
    schema: Schema
    axes: Axes
    plan: Plan | None = None  # of a recipe
    sources: Mapping[str, str] = {}  # of the user's functions, as they were in `fit`

    def samples(self, X: Any) -> list[Any]:
        if self.sources:
            check_unedited(self.sources, self.accepting_edits().sources)
        return self.kind.samples(X, self.schema)

    def accepting_edits(self) -> Fitted:
        found = sources_of([self.axes.functions, settings_of(self.kind)])
        return self._replace(sources=found)

    def restricted(self, pairs: Sequence[int]) -> Fitted:
        return self._replace(axes=self.axes.restricted(pairs))

    def bifiltrations(self, batch: Batch) -> Iterator[Bifiltration]:
        """Those of a recipe's one sample, or of a builder's samples."""
        for block in self.kind.blocks(self, batch, ()):
            assert not isinstance(block, PixelBlock)
            yield from block.bifiltrations()

    def convert(self, batch: Batch) -> list[Bifiltration]:
        return list(self.bifiltrations(batch))

    def legends(self, *sample: Any) -> list[list[Legend]]:
        return self.kind.legends(self, *sample)

    def lay_out(self, sample: Any) -> Layout:
        return self.kind.lay_out(self, sample)

    def origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        return positions

    def to_state(self) -> dict[str, Any]:
        state = store(self.kind, self.schema) | {
            "_functions": list(map(plain, self.axes.functions)),
            "_axes": [axis._asdict() for axis in self.axes.each],
            "_pairs": self.axes.pairs,
            "_scales": self.axes.scales,
            "_sources": dict(self.sources),
        }
        return state | {"_plan_state": self.plan.to_state()} if self.plan else state

    @classmethod
    def from_state(cls, state: dict[str, Any], kind: Kind) -> Fitted:
        """`kind` has the stored arguments, but nothing that was learned."""
        if not all(isinstance(text, str) for text in state["_sources"].values()):
            raise ValueError("The sources of its functions are no text.")
        kind = restore(kind, state)
        schema = Schema.from_state(state["_form"], kind.noun)
        plan = load_plan(state) if "centers_" in state else None
        axes = Axes.from_state(state, plan is not None)
        if plan and state["feature_shape_"][:-4] != (len(axes.pairs),):
            raise ValueError("Its pairs do not fit its features.")
        return kind.restore(cls(kind, schema, axes, plan, state["_sources"]))
