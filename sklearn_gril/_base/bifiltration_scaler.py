"""The builder for samples that are bifiltrations already."""

from typing import Any

from .._complex.access import as_bifiltrations
from .._complex.bifiltration import Bifiltration
from .._utils.batches import Batch
from .axis_scales import check_scales
from .builder import Builder


class BifiltrationScaler(Builder):
    """Scale your own bifiltrations to about the unit square.

    Each axis is scaled over the values of all cells. Values that agree to
    about 11 digits count as equal, so that rounding noise is never magnified.

    Parameters
    ----------
    scale : str, None, or a pair of them for x and y, default="quantile"
        - ``"quantile"``: piecewise linear through the training values'
          mid-ranks, and flat beyond them. A constant axis gives 0.5.
        - ``"minmax"``: affine, from the training range to [0, 1], not clipped.
          A constant axis gives 0.
        - ``"sample"``: the same within each sample.
        - ``None``: unchanged.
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
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.scale = scale
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        return {"scales": check_scales(self.scale)}

    def _samples(self, X: Any) -> list[Bifiltration]:
        return as_bifiltrations(X)

    def _build(self, batch: Batch) -> list[Bifiltration]:
        return list(batch)
