"""What is fitted to the weighed features. Each gives a column of scores a target."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn import get_config
from sklearn.base import clone, is_classifier
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.pipeline import Pipeline
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import has_fit_parameter

from .._utils.batches import add_context
from .ridge import Solution, solve_ridge
from .targets import Targets

_Rows = NDArray[np.floating]

_N_PARTS = 10  # that are held out to choose the penalty, if there are groups


class Ridge(NamedTuple):
    """Linear; or, if it has landmarks, with a Gaussian kernel."""

    coef: _Rows  # by (feature or landmark, target)
    intercept: _Rows
    landmarks: _Rows | None = None

    @classmethod
    def of(cls, solution: Solution, landmarks: _Rows, is_linear: bool) -> Ridge:
        dual, intercept, *_ = solution
        if not is_linear:
            return cls(dual, intercept, landmarks)
        coef = landmarks.T @ dual.astype(landmarks.dtype)
        return cls(coef.astype(np.float64), intercept)

    def scores(self, rows: _Rows) -> _Rows:
        if self.landmarks is not None:
            rows = kernel_of(self.landmarks, False, rows)
        return rows @ self.coef + self.intercept

    def slopes(self, row: _Rows) -> _Rows | None:
        """Of the scores, by (feature, target); or None, if they are not linear."""
        return self.coef if self.landmarks is None else None


def kernel_of(landmarks: _Rows, is_linear: bool, rows: _Rows) -> _Rows:
    if is_linear:
        return rows @ landmarks.T
    return rbf_kernel(rows, landmarks, gamma=1 / 4)  # 1 / (2 mean d^2)


def solve_for(targets: Targets, kernel: _Rows) -> Solution:
    parts = [] if targets.groups is None else targets.parts(_N_PARTS)
    spreads = targets.spreads()
    found = solve_ridge(
        kernel, targets.values / spreads, targets.relative_weights, parts
    )
    dual, intercept, alpha, held_out = found
    return Solution(dual * spreads, intercept * spreads, alpha, held_out * spreads)


class Own(NamedTuple):
    """An estimator of the user's."""

    estimator: Any

    @classmethod
    def fit(cls, estimator: Any, rows: _Rows, targets: Targets, seed: int) -> Own:
        estimator = clone(estimator)
        for name, value in estimator.get_params().items():
            if name.split("__")[-1] == "random_state" and value is None:
                estimator.set_params(**{name: seed})
            if name.split("__")[-1] == "decision_function_shape":  # one for each class
                estimator.set_params(**{name: "ovr"})
        extras = _fit_arguments(estimator, targets)
        try:
            estimator.fit(rows, targets.given, **extras)
        except Exception as error:
            given = " and ".join([f"{len(rows)} samples", *extras])
            add_context(error, f"The fit of {type(estimator).__name__} to {given}")
            raise
        return cls(estimator)

    def scores(self, rows: _Rows) -> _Rows:
        estimator = self.estimator
        if not is_classifier(estimator):
            return np.reshape(estimator.predict(rows), (len(rows), -1))
        if hasattr(estimator, "decision_function"):
            return by_class(estimator.decision_function(rows))
        if hasattr(estimator, "predict_proba"):
            return estimator.predict_proba(rows)
        return 1.0 * (estimator.predict(rows)[:, None] == estimator.classes_)

    def slopes(self, row: _Rows) -> _Rows | None:
        """Its `coef_`, if that bears out the scores of this row."""
        if (coef := getattr(self.estimator, "coef_", None)) is None:
            return None
        slopes, gain = np.atleast_2d(coef).T, self.scores(row) - self.scores(0 * row)
        if is_classifier(self.estimator) and slopes.shape[1] == 1:
            slopes = by_class(slopes)
        fits = slopes.shape == (row.size, gain.size)
        return slopes if fits and np.allclose(row @ slopes, gain, 1e-3, 1e-5) else None


def _fit_arguments(estimator: Any, targets: Targets) -> dict[str, Any]:
    extras, prefix = dict[str, Any](), ""
    if isinstance(estimator, Pipeline) and not get_config()["enable_metadata_routing"]:
        name, estimator = estimator.steps[-1]
        prefix = f"{name}__"
    if np.ptp(targets.weights):
        extras[f"{prefix}sample_weight"] = targets.relative_weights
    splitter = get_routing_for_object(getattr(estimator, "cv", None))
    takes_groups = splitter.consumes("split", ["groups"]) or has_fit_parameter(
        estimator, "groups"
    )
    if takes_groups and targets.groups is not None:
        extras[f"{prefix}groups"] = targets.groups
    return extras


def by_class(margins: _Rows) -> _Rows:
    """With a column for each class, even if there are two."""
    margins = np.reshape(margins, (len(margins), -1))
    return margins * [-0.5, 0.5] if margins.shape[1] == 1 else margins


Head = Ridge | Own
