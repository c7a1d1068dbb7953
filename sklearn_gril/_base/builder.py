"""A builder: the path of a kind of data for one pair, up to its bifiltration."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._complex.bifiltration import Bifiltration
from .._utils.batches import Batch
from .._utils.validation import check_flag, check_pair
from .converter import Converter
from .kind import Kind
from .legend import Legend
from .pairs import Pair, StoredAxis
from .scales import check_scales, own_scale


class Builder(Kind, Converter):
    _is_recipe = False

    def __init__(
        self,
        x: Any = None,
        y: Any = None,
        *,
        scale: str | tuple[str | None, str | None] | None = "quantile",
        reverse: tuple[bool, bool] = (False, False),
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.y = y
        self.scale = scale
        self.reverse = reverse
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        return super()._configure() | {"scale": check_scales(self.scale)}

    def _asked_pairs(self) -> Any:
        return [(self.x, self.y)]

    def _reversed_axes(self) -> tuple[bool, bool]:
        return check_pair("reverse", self.reverse, check_flag)

    def _scale_names(self) -> Sequence[str | None]:
        return self._settings["scale"]

    def _name_in_errors(self, function: int) -> str:
        return "xy"[function]

    def _store_pairs(
        self, functions: list[Any], axes: list[StoredAxis], pairs: list[Pair]
    ) -> None:
        """Keep x and y apart even if they are one function, since it may be random."""
        both = [axes[axis].copy() for axis in pairs[0]]
        functions = [functions[axis["function"]] for axis in both]
        for i, is_reversed in enumerate(self._reversed_axes()):
            both[i].update({"function": i, "falls": both[i]["falls"] != is_reversed})
        super()._store_pairs(functions, both, [(0, 1)])

    def _fit(self, samples: list[Any]) -> list[Any]:
        samples = self._choose(samples)
        self._learn_form(samples)
        return self._learn(samples)

    def _convert(self, batch: Batch) -> list[Bifiltration]:
        return [b for block in self._blocks(batch) for b in block.bifiltrations(0)]

    def _legends(self, *sample: Any) -> list[Legend]:
        scales = self._scales
        if sample and any(scale["name"] == "sample" for scale in scales):
            measured = self._measure(Batch(self._samples(sample), slice(0, None)))
            summaries = self._summarize(measured, measured[0].domain.n_cells)
            scales = list(map(own_scale, scales, summaries))
        return [self._legend(axis, scale) for axis, scale in enumerate(scales)]

    def _check_fit(self) -> None:
        super()._check_fit()
        if self._pairs != [(0, 1)] or len(self._axes) != 2:
            raise ValueError("It has other axes than x and y.")
