"""The builder for samples that are bifiltrations already."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._complex.access import as_bifiltrations, cells_of, with_values
from .._complex.bifiltration import Bifiltration
from .._complex.runs import regrade_run
from .._utils.batches import Batch, naming_sample
from .._utils.flat_arrays import end_to_end
from .._utils.validation import check_integer
from .axis_scales import Scale, apply_scales, check_scales, learn_scales, scale_in_place
from .builder import Builder
from .form import Form
from .units import Quantity

_GRADES = "values of x", "values of y"


class BifiltrationScaler(Builder):
    """Scale your own bifiltrations to about the unit square.

    Each axis is scaled over the values of the cells. Values that agree to about
    11 digits count as equal, so that rounding noise is never magnified.

    Parameters
    ----------
    scale : str, None, or a pair of them for x and y, default="quantile"
        - ``"quantile"``: piecewise linear through the training values'
          mid-ranks, and flat beyond them. A constant axis gives 0.5.
        - ``"minmax"``: affine, from the training range to [0, 1], not clipped.
          A constant axis gives 0.
        - ``"sample"``: the same within each sample.
        - ``None``: unchanged.
    max_dimension : int, default=None
        If given, only the cells up to this dimension set the scale. In a full Rips
        complex the triangles would take nearly all the quantiles, so pass 1.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when millimetres follow metres.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Examples
    --------
    >>> from sklearn_gril import Bifiltration, BifiltrationScaler
    >>> points = Bifiltration([[0], [1], [2]], [[0, 7], [100, 7], [400, 7]])
    >>> BifiltrationScaler("minmax").fit_transform([points])[0].values
    array([[0.  , 0.  ],
           [0.25, 0.  ],
           [1.  , 0.  ]])
    """

    def __init__(
        self,
        scale: str | tuple[str | None, str | None] | None = "quantile",
        *,
        max_dimension: int | None = None,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.scale = scale
        self.max_dimension = max_dimension
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        top = self.max_dimension
        if top is not None:
            top = check_integer("max_dimension", top, 0)
        return {"scales": check_scales(self.scale), "max_dimension": top}

    def _samples(self, X: Any) -> list[Bifiltration]:
        return as_bifiltrations(X)

    def _form_of(self, sample: Bifiltration) -> Form:
        values = sample.values
        axes = [axis for axis in (0, 1) if len(values) and self._learns_scale(axis)]
        return Form({}, [Quantity(_GRADES[a], values[None, :, a]) for a in axes])

    def _build(self, batch: Batch) -> list[Bifiltration]:
        return list(batch)

    def _build_and_scale(self, batch: Batch) -> list[Bifiltration]:
        """Scaling is so quick that a check of each sample by itself would double it."""
        tables, scaled = [cells_of(b).values for b in batch], []
        for run, values, start in end_to_end(tables):
            for name, own in zip(_GRADES, values.T, strict=True):
                for i in self._unusual(name, own, start):
                    with naming_sample(batch.first + run.start + i):
                        self._check_form(self._form_of(batch[run.start + i]))
            if self._settings["max_dimension"] is None:
                scale_in_place(self._scales, values, start)
                scaled += regrade_run(batch[run], values, start)
            else:
                scaled += self._scale(batch[run])
        return scaled

    def _low_values(self, sample: Bifiltration) -> NDArray[np.float64]:
        top = self._settings["max_dimension"]
        return sample.values if top is None else sample.values[sample.dimensions <= top]

    def _learn(self, built: list[Bifiltration]) -> None:
        tables = [self._low_values(b) for b in built]
        self._scales = learn_scales(self._settings["scales"], tables)
        if self._settings["max_dimension"] is None:
            return
        is_lost = _varies([b.values for b in built]) & ~_varies(tables)
        for axis, name, lost in zip(
            "xy", self._settings["scales"], is_lost, strict=True
        ):
            if lost and name is not None:
                raise ValueError(
                    f"{axis} varies only on cells above max_dimension, so scaling "
                    "would make it constant. Raise max_dimension."
                )

    def _scale(self, built: list[Bifiltration]) -> list[Bifiltration]:
        if self._settings["max_dimension"] is None:
            return super()._scale(built)
        return [
            with_values(b, *apply_scales(self._scales_of(b), [b.values])) for b in built
        ]

    def _scales_of(self, sample: Bifiltration) -> list[Scale]:
        """With "sample" made into the range of this sample's low cells."""
        names = ["minmax" if s["name"] == "sample" else None for s in self._scales]
        own = learn_scales(names, [self._low_values(sample)])
        return [a if a["name"] else b for a, b in zip(own, self._scales, strict=True)]


def _varies(tables: list[NDArray[np.float64]]) -> NDArray[np.bool_]:
    """Whether each axis has more than one value."""
    low = np.min([table.min(axis=0, initial=np.inf) for table in tables], axis=0)
    high = np.max([table.max(axis=0, initial=-np.inf) for table in tables], axis=0)
    return low < high
