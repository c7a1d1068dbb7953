"""The weights by which a linear model's score for one sample is shared out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import is_classifier

from .._classifiers.targets import index_of_label
from .._models.features import Samples
from .._models.model import in_use
from .._utils.data_frames import Frame, is_frame
from ._model import Model

_Floats = NDArray[np.floating]


def evidence_weights(traced: Model, given: Any, label: Any) -> _Floats:
    """One for each column of the model's `transform`."""
    model, source = traced.weighing("Without weights, saliency")
    predictor, _, jobs = in_use(model)
    features, sample = predictor.features, source.sample_in(given)
    covariates: Any = None
    if features.covariates and sample is not given:
        covariates = predictor.columns.encode(_cells_of(given))
    elif features.covariates and label is None and is_classifier(model):
        raise ValueError(
            "The predicted class depends on the covariates too. Pass the sample's "
            "whole row of the table, or a label."
        )
    elif features.covariates:  # which have no share in the result
        covariates = predictor.scaling.mean[None, features.n_roots :]

    samples = Samples(features.fitted.samples([source.converted(sample)]), covariates)
    (roots,) = features.roots(samples, np.float64, jobs._replace(verbose=0))
    row = predictor.scaling.weigh(roots[None].copy())
    if (slopes := predictor.head.slopes(row)) is None:
        raise ValueError(
            f"This model's estimator, {model.estimator!r}, has no coef_ that gives its "
            "scores, so those cannot be shared out. Fit one with estimator=None, or "
            "pass weights, such as the feature_importances_ of a forest in estimator_."
        )
    slopes = slopes * predictor.calibration.slopes
    if not is_classifier(model):
        chosen = slopes[:, _index_of_target(label, slopes.shape[1])]
    else:
        index = int(predictor.calibration(predictor.head.scores(row)).argmax())
        if label is not None:
            index = index_of_label(label, model.classes_.tolist())
        is_binary = slopes.shape[1] == 2  # whose decision is the difference
        chosen = slopes[:, index] - (slopes[:, 1 - index] if is_binary else 0)
    terms, ours = chosen * row[0], np.s_[: features.n_roots]
    block = np.arange(len(features.widths)).repeat(features.widths)
    terms[ours] = _per_unit(terms[ours], roots[ours] ** 2, block[ours])
    return terms


def _per_unit(terms: _Floats, values: _Floats, block: Any) -> _Floats:
    """Weights whose products with the values add up to the terms.

    A feature that is 0 has no place, so its term goes to the others of its block. If
    they are 0 too, it goes to those of all blocks.
    """
    is_absent = values == 0
    lost, totals = (np.bincount(block, own) for own in (terms * is_absent, values))
    extra = lost / np.where(totals > 0, totals, np.inf)
    extra += lost[totals == 0].sum() / (totals.sum() or np.inf)
    return terms / np.where(is_absent, np.inf, values) + extra[block]


def _cells_of(row: Any) -> Mapping[Any, list[Any]]:
    if is_frame(row):
        return Frame.read(row).by_name()
    return {name: [value] for name, value in row.items()}


def _index_of_target(label: Any, n_targets: int) -> int:
    if label is None and n_targets > 1:
        raise ValueError(
            f"This model has {n_targets} targets. Pass the index of one as label."
        )
    return index_of_label(0 if label is None else label, list(range(n_targets)))
