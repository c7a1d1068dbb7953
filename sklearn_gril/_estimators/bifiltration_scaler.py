"""The builder for samples that are bifiltrations already."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._axes.legend import Legend
from .._axes.scales import (
    Scale,
    apply_scale,
    check_learned,
    check_scales,
    learn_scale,
    own_scale,
    summarize,
)
from .._complex.access import as_bifiltrations, cells_of
from .._complex.bifiltration import Bifiltration
from .._complex.runs import regrade_run
from .._input.schema import Form, Schema
from .._input.units import Quantity
from .._utils.batches import Batch, Jobs, map_each, naming_sample
from .._utils.flat_arrays import end_to_end, split
from .._utils.samples import check_not_empty
from .._utils.validation import check_flag, check_integer
from .converter import Converter

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_GRADES = "values of x", "values of y"


class Scaling(NamedTuple):
    """The `Conversion` of a `BifiltrationScaler`."""

    schema: Schema
    scales: list[Scale]  # of x and y
    max_dimension: int | None

    def samples(self, X: Any) -> list[Bifiltration]:
        return as_bifiltrations(X)

    def fit(self, samples: list[Bifiltration], jobs: Jobs) -> "Scaling":
        """So far its scales have only their names."""
        schema = self.schema.learn(self.form_of, samples)
        tables = map_each(self.low_values, samples, jobs)
        names = [scale["name"] for scale in self.scales]
        if self.max_dimension is not None:
            is_lost = _varies([b.values for b in samples]) & ~_varies(tables)
            for axis, name, lost in zip("xy", names, is_lost, strict=True):
                if lost and name is not None:
                    raise ValueError(
                        f"{axis} varies only on cells above max_dimension, so scaling "
                        "would make it constant. Raise max_dimension."
                    )
        scales = [learn_scale(names[i], [own[:, i] for own in tables]) for i in (0, 1)]
        return Scaling(schema, scales, self.max_dimension)

    def form_of(self, sample: Bifiltration, _: Schema) -> Form:
        values = sample.values
        is_learned = [scale["name"] not in (None, "sample") for scale in self.scales]
        axes = [axis for axis in (0, 1) if len(values) and is_learned[axis]]
        return Form({}, [Quantity(_GRADES[a], values[None, :, a]) for a in axes])

    def low_values(self, sample: Bifiltration) -> _Floats:
        top = self.max_dimension
        return sample.values if top is None else sample.values[sample.dimensions <= top]

    def convert(self, batch: Batch) -> list[Bifiltration]:
        """Scale many samples at once. Checking each in full would double the time."""
        tables, scaled = [cells_of(b).values for b in batch], []
        schema, scales, top = self
        for run, values, start in end_to_end(tables):
            not_empty = np.unique(start)
            for axis, own in enumerate(values.T):
                for i in self.unusual(axis, own, start):
                    with naming_sample(batch.first + run.start + i):
                        schema.check(self.form_of(batch[run.start + i], schema))
                if scales[axis]["name"] == "sample" and top is not None:
                    for sample, part in zip(batch[run], split(own, start), strict=True):
                        part[:] = apply_scale(self.scales_of(sample)[axis], part)
                else:
                    own[:] = apply_scale(scales[axis], own, not_empty)
            scaled += regrade_run(batch[run], values, start)
        return scaled

    def unusual(self, axis: int, values: _Floats, start: _Ids) -> list[int]:
        """Which of the samples that begin at `start` need the full check of units."""
        (filled,) = np.nonzero(np.diff(start))
        if _GRADES[axis] not in self.schema.units or len(filled) == 0:
            return []
        peaks = np.maximum.reduceat(np.abs(values), start[filled])
        return filled[~self.schema.units[_GRADES[axis]].is_usual(peaks)].tolist()

    def scales_of(self, sample: Bifiltration) -> list[Scale]:
        """The scales, with "sample" set from the cells up to `max_dimension`."""
        summaries = [summarize(own, 0) for own in self.low_values(sample).T]
        return list(map(own_scale, self.scales, summaries))

    def legends(self, *sample: Any) -> list[list[Legend]]:
        scales = self.scales_of(*self.samples(sample)) if sample else self.scales
        return [[Legend(n, n).scaled(s) for n, s in zip("xy", scales, strict=True)]]

    def lay_out(self, sample: Any) -> None:
        """A bifiltration is drawn as its complex."""

    def origins(self, positions: _Ids) -> _Ids:
        return positions

    def to_state(self) -> dict[str, Any]:
        return {
            "_settings": {"max_dimension": self.max_dimension},
            "_form": self.schema.to_state(),
            "_scales": self.scales,
        }


class BifiltrationScaler(Converter):
    """Scale the values of your own bifiltrations to the range from 0 to 1.

    :class:`GRILVectorizer` expects both axes to lie in about that range. Put this step
    before it if you made the bifiltrations yourself, or read them from files. The
    builders, such as :class:`ImageBifiltration`, already scale their results.

    Each axis is scaled by the values that the cells (vertices, edges, triangles and so
    on) have on it. Values that agree to about 11 digits count as equal, so that
    rounding errors are never magnified.

    Read more in the :doc:`User Guide </parameters>`.

    Parameters
    ----------
    scale : str, None, or a pair of them for x and y, default="quantile"
        How each axis is scaled.

        - ``"quantile"`` replaces a value by its quantile among the training values,
          with linear interpolation, so outliers have no say. Tied values get their
          middle rank, and a constant axis gives 0.5. Values beyond the training range
          are treated like its ends.
        - ``"foreground"`` does the same, unless over 60% of the cells have nearly one
          value, as a background does. The other values then get more of the range.
        - ``"minmax"`` maps the training range linearly to [0, 1], and does not clip
          values beyond it. A constant axis gives 0.
        - ``"sample"`` does the same with each sample's own range.
        - None leaves the values as they are.
    max_dimension : int, default=None
        If given, the scale is learned only from the cells up to this dimension. Pass 1
        for a full Rips complex, whose many triangles would otherwise take nearly all
        the quantiles.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when millimetres follow metres. Set it to False if
        such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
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

    def _fit(self, X: Any) -> list[Bifiltration]:
        top, names = _check_top(self.max_dimension), check_scales(self.scale)
        schema = Schema("bifiltration", check_flag("check_units", self.check_units))
        samples = check_not_empty(as_bifiltrations(X), type(self).__name__)
        scaling = Scaling(schema, [{"name": name} for name in names], top)
        self._fitted = scaling.fit(samples, Jobs.of(self))
        return samples

    def _load(self) -> Scaling | None:
        if "_settings" not in (state := vars(self)):
            return None
        check_learned(state["_scales"], 2)
        schema = Schema.from_state(state["_form"], "bifiltration")
        top = _check_top(state["_settings"].get("max_dimension"))
        return Scaling(schema, state["_scales"], top)


def _check_top(given: Any) -> int | None:
    return None if given is None else check_integer("max_dimension", given, 0)


def _varies(tables: list[NDArray[np.float64]]) -> NDArray[np.bool_]:
    """Whether each axis has more than one value."""
    low = np.min([table.min(axis=0, initial=np.inf) for table in tables], axis=0)
    high = np.max([table.max(axis=0, initial=-np.inf) for table in tables], axis=0)
    return low < high
