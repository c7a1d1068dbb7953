"""A permutation test of whether classes differ in any feature."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import Bunch, check_array, check_random_state, gen_batches

from .._utils.validation import check_integer, number_labels

_Floats = NDArray[np.float64]
_Codes = NDArray[np.intp]

_ENTRIES_AT_ONCE = 2**22
_ROUNDING = 1e-12  # a permutation that gives the same classes must tie with them


def compare_groups(
    features: ArrayLike,
    y: ArrayLike,
    *,
    groups: ArrayLike | None = None,
    n_permutations: int = 999,
    random_state: Any = None,
) -> Bunch:
    """Test whether classes of samples differ, and in which features.

    This is a permutation test. Each feature's one-way F statistic is compared with the
    *largest* statistic of all features under permuted labels. So the p-values are
    already corrected for multiple testing: if the classes do not differ, the chance
    that any p-value is at most alpha is at most alpha, however many features there are
    and however they are correlated.

    Read more in the :doc:`User Guide </inspection>`.

    Parameters
    ----------
    features : array-like of shape (n_samples, n_features)
        The features. They must have been computed without the labels, as those of this
        package's transformers are.
    y : array-like of shape (n_samples,)
        The class of each sample. There must be at least two classes.
    groups : array-like of shape (n_samples,), default=None
        The patient, slide or other group that each sample comes from. Give it whenever
        samples share one, or else their likeness passes for an effect. If each group
        has only one class, labels are permuted between whole groups. Otherwise they are
        permuted only within groups, and a group with one class then adds no evidence.
    n_permutations : int, default=999
        The number of random permutations. The time grows in proportion, and no p-value
        can be below ``1 / (n_permutations + 1)``.
    random_state : int or RandomState, default=None
        The seed of the permutations. Pass an int for reproducible p-values.

    Returns
    -------
    Bunch
        statistic : ndarray of shape (n_features,)
            The F statistic of each feature. It is 0 for a constant feature.
        feature_pvalues : ndarray of shape (n_features,)
            The p-value of each feature, corrected for the number of features.
        pvalue : float
            The p-value for a difference in any feature, which is the least of those.

    Examples
    --------
    >>> from sklearn_gril.inspection import compare_groups
    >>> features = [[i % 3, i + 30 * (i > 9)] for i in range(20)]
    >>> compare_groups(features, [0] * 10 + [1] * 10, random_state=0).pvalue
    0.001
    """
    table = _standardized(
        check_array(features, dtype=np.float64, input_name="features")
    )
    labels = number_labels("y", y, len(table))
    n_samples, n_classes = len(labels), labels.max() + 1
    if not 2 <= n_classes < n_samples:
        raise ValueError(
            f"y must have two or more classes, and fewer than its {n_samples} samples; "
            f"got {n_classes}."
        )
    n_permutations = check_integer("n_permutations", n_permutations, 1)
    units = (
        np.arange(n_samples)
        if groups is None
        else number_labels("groups", groups, n_samples)
    )
    permute = _permuter(labels, units, check_random_state(random_state))

    (observed,) = _explained(table, labels[None], n_classes)
    largest = np.empty(n_permutations)
    size = max(1, _ENTRIES_AT_ONCE // max(table.shape))
    for part in gen_batches(n_permutations, size):
        permuted = np.array([permute() for _ in largest[part]])
        largest[part] = _explained(table, permuted, n_classes).max(axis=1)
    n_less = np.sort(largest).searchsorted(observed - _ROUNDING)
    pvalues = (1 + n_permutations - n_less) / (1 + n_permutations)
    with np.errstate(divide="ignore"):
        odds = observed / np.where(observed < 1 - _ROUNDING, 1 - observed, 0)
    statistic = odds * (n_samples - n_classes) / (n_classes - 1)
    return Bunch(
        statistic=statistic, feature_pvalues=pvalues, pvalue=float(pvalues.min())
    )


def _standardized(table: _Floats) -> _Floats:
    """Each column has the mean 0, and the norm 1 unless it is constant."""
    table = np.ldexp(table, -np.frexp(np.abs(table).max(axis=0))[1])
    table -= table[0].copy()  # which leaves a constant exactly 0
    table -= table.mean(axis=0)
    norms = np.linalg.norm(table, axis=0)
    table /= np.where(norms > 0, norms, 1)
    return table


def _explained(table: _Floats, labelings: _Codes, n_classes: int) -> _Floats:
    """By labeling and feature, the share of the variance that lies between classes.

    F rises with it, and by the same rule for every feature.
    """
    shares = np.zeros((len(labelings), table.shape[1]))
    for label in range(n_classes):
        is_in = (labelings == label).astype(np.float64)
        shares += (is_in @ table) ** 2 / is_in.sum(axis=1, keepdims=True)
    return shares


def _permuter(labels: _Codes, units: _Codes, rng: Any) -> Callable[[], _Codes]:
    of_unit = labels[np.unique(units, return_index=True)[1]]
    if (of_unit[units] == labels).all():
        return lambda: rng.permutation(of_unit)[units]
    place = np.argsort(np.argsort(units, kind="stable"))
    return lambda: labels[np.lexsort([rng.random_sample(len(units)), units])][place]
