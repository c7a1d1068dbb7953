"""All that a model has learned, and the way from samples to its scores."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._estimators.counts import MAX_BINS
from .._utils.batches import Jobs
from .._utils.state import check_stored, fitted_of
from .._utils.validation import check_choice, check_integer
from .calibration import Calibration
from .covariates import Columns, Covariate
from .features import PARTS, Features, Samples, Scaling
from .heads import Head, Own, Ridge

_Rows = NDArray[np.floating]


class Predictor(NamedTuple):
    columns: Columns
    features: Features  # of the pairs that are kept
    scaling: Scaling
    head: Head
    calibration: Calibration

    def samples(self, X: Any) -> Samples:
        given, covariates = self.columns.split(X)
        return Samples(self.features.fitted.samples(given), covariates)

    def weighed(self, samples: Samples, dtype: DTypeLike, jobs: Jobs) -> _Rows:
        return self.scaling.weigh(self.features.roots(samples, dtype, jobs))

    def scores(self, samples: Samples, dtype: DTypeLike, jobs: Jobs) -> _Rows:
        """A column for each target, or for each class the logarithm of its odds."""
        like = self.calibration.offsets
        return self.features.map(self._score, like, samples, dtype, jobs)

    def _score(self, roots: _Rows) -> _Rows:
        return self.calibration(self.head.scores(self.scaling.weigh(roots)))

    def to_state(self) -> dict[str, Any]:
        """The estimator stores the recipe, and any estimator of the user's."""
        return {
            "_column": self.columns.sample,
            "_covariates": [own._asdict() for own in self.columns.covariates],
            "_parts": list(self.features.parts),
            "_n_bins": self.features.n_bins,
            "_scaling": self.scaling._asdict(),
            "_ridge": self.head._asdict() if isinstance(self.head, Ridge) else None,
            "_calibration": self.calibration._asdict(),
        }

    @classmethod
    def from_state(cls, state: Mapping[str, Any]) -> Predictor:
        """With checks, since a pickle may be damaged."""
        covariates = [Covariate(**stored) for stored in state["_covariates"]]
        parts = [check_choice("A part", own, PARTS["both"]) for own in state["_parts"]]
        n_bins = check_integer("n_bins", state["_n_bins"], 1, MAX_BINS)
        features = Features(fitted_of(state["recipe_"]), parts, covariates, n_bins)
        scaling, ridge = Scaling(**state["_scaling"]), state["_ridge"]
        calibration = Calibration(**state["_calibration"])
        width, n_scores = sum(features.widths), len(calibration.offsets)
        check_stored((width,), *scaling)
        check_stored((n_scores,), *calibration)
        head = Ridge(**ridge) if ridge else Own(state["estimator_"])
        if isinstance(head, Ridge):
            if head.landmarks is not None:
                check_stored((len(head.coef), width), head.landmarks)
                width = len(head.coef)
            check_stored((width, n_scores), head.coef)
            check_stored((n_scores,), head.intercept)
        columns = Columns(state["_column"], covariates)
        return cls(columns, features, scaling, head, calibration)
