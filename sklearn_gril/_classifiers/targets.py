"""Checks of labels and of weights, which the ridge and the models share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_consistent_length, column_or_1d

from .._utils.validation import as_floats


def check_weights(
    given: Any, n_samples: int, name: str = "sample_weight"
) -> NDArray[np.floating]:
    weights = as_floats(name, 1 if given is None else given)
    weights = weights if weights.ndim else np.full(n_samples, weights)
    if weights.shape != (n_samples,):
        raise ValueError(
            f"{name} must have a number for each of the {n_samples} samples; "
            f"got the shape {weights.shape}."
        )
    if not (np.isfinite(weights).all() and weights.min() >= 0 < weights.max()):
        raise ValueError(f"{name} must be finite, not negative, and not all zero.")
    return weights


def check_classes(classes: NDArray[Any], n_samples: int) -> NDArray[Any]:
    if any(label is None for label in classes):
        raise ValueError("y contains None. Drop the samples that have no label.")
    if len(classes) < 2:
        raise ValueError(f"y has only one class, {classes[0]}. Give at least two.")
    has_fractions = classes.dtype.kind == "f" and (classes % 1).any()
    if has_fractions and 2 * len(classes) > n_samples:
        raise ValueError(
            f"Unknown label type: y is continuous, with {len(classes)} values for "
            f"{n_samples} samples. To predict an amount, use a regressor."
        )
    return classes


def weights_of_classes(given: dict[Any, Any], classes: NDArray[Any]) -> list[Any]:
    strays = given.keys() - set(classes)
    if strays and set(classes) - given.keys():  # a fold may lack a class
        raise ValueError(f"class_weight has {list(strays)}, which are no labels.")
    return [given.get(label, 1) for label in classes]


def index_of_label(label: Any, labels: list[Any]) -> int:
    if np.ndim(label) or label not in labels:
        raise ValueError(f"label must be one of {labels}; got {label!r}.")
    return labels.index(label)


def winners(scores: NDArray[np.floating], labels: NDArray[Any]) -> NDArray[Any]:
    """From what a `decision_function` gives."""
    best = scores > 0 if scores.ndim == 1 else scores.argmax(axis=1)
    return labels[best.astype(np.intp)]


def accuracy(predicted: NDArray[Any], y: ArrayLike, sample_weight: Any) -> float:
    """Also for labels that scikit-learn's metrics refuse, such as 0.5 and 1.5."""
    labels = column_or_1d(y)
    check_consistent_length(predicted, labels)
    if isinstance(labels[0], str) != isinstance(predicted[0], str):
        raise ValueError(
            f"The labels are like {labels[0]!r}, but those of training were like "
            f"{predicted[0]!r}. Give both the same type."
        )
    return float(np.average(predicted == labels, weights=sample_weight))
