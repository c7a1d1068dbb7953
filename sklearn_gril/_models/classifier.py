"""From raw samples to classes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import softmax
from sklearn.base import ClassifierMixin

from .._classifiers.targets import accuracy, winners
from .._utils.state import check_stored, restored_on_error
from .model import WeighingModel
from .targets import read_labels


class GRILClassifier(ClassifierMixin, WeighingModel):
    """Classify images, series, clouds or graphs, with calibrated probabilities.

    This is the model to try first. It goes from raw samples to predictions, and has
    nothing that must be tuned. For each pair of axes of a *recipe*, such as
    :class:`ImageGRIL`, it computes the GRIL features and the counts of
    :class:`CellCounts`, and scales them as :class:`RootScaler` does. It learns a weight
    for each pair's GRIL, for its counts, and for each covariate, so that what is only
    noise has little say. It keeps the heaviest pairs, and fits a ridge to them.

    The weights are those under which the targets of up to 500 training samples are most
    likely. They say what the model uses, and not what it needs: of two pairs that tell
    the same, it may drop either.

    Read more in the :doc:`User Guide </models>`.

    Parameters
    ----------
    recipe : transformer
        :class:`ImageGRIL`, :class:`TimeSeriesGRIL`, :class:`CloudGRIL`,
        :class:`GraphGRIL`, :class:`MoleculeGRIL` or :class:`CrystalGRIL`, with any
        arguments. A clone of it is fitted, and reads the samples. A search can vary
        ``recipe__ell`` and ``recipe__grid_resolution``.
    features : {"both", "gril", "counts"}, default="both"
        What is computed for each pair. The counts use no homology, so a search over
        this argument tells whether topology helps on your data.
    max_pairs : int, "auto" or None, default="auto"
        The number of pairs that are kept. A prediction computes only those, so fewer
        are quicker. ``"auto"`` drops the lightest by steps, and stops before that costs
        accuracy on folds that are held out of the training data. Below 8 pairs, it
        drops only those that have next to no weight. None keeps all.
    column : str, default=None
        If `X` is a table, the name of the column that holds the samples. Every other
        column is a *covariate*, such as a patient's age or sex: numbers of any sign, or
        categories, which are text or have a categorical type. None may be missing. A
        category that training did not have counts as the average of those that it had.
    estimator : "kernel" or estimator, default=None
        What is fitted to the weighed features. None is a ridge, which chooses its own
        penalty. ``"kernel"`` is a ridge with a Gaussian kernel, which can learn how
        features interact, but stores the rows of up to 3,000 training samples. It may
        also be any classifier, of which a clone gets what `transform` gives.
    class_weight : dict or "balanced", default=None
        The weight of each label. "balanced" gives each class the same total weight, so
        the probabilities are then those for classes that are equally common.
    n_jobs : int, default=None
        The number of jobs that compute features in parallel, which are threads by
        default. None leaves that to the recipe, and -1 means all cores.
    random_state : int or RandomState, default=None
        The seed that draws the samples for the weights, and their folds. It also seeds
        an `estimator` that has no seed. None is the same as 0.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels, sorted.
    pairs_ : list of (str, str)
        The names of the axes x and y of each pair that is kept.
    pair_weights_ : Bunch
        A dictionary of arrays, which can be passed to ``pandas.DataFrame``. It has an
        entry for every pair that was tried: the names of its axes, ``x`` and ``y``, and
        the weights of its ``gril`` and its ``counts``. A pair that was dropped has 0.
    covariate_weights_ : dict
        The weight of each covariate, by its name. These and `pair_weights_` add up
        to 1. Each is a share of the variance of the weighed features.
    recipe_ : transformer
        The fitted recipe, with only the pairs that are kept.
    estimator_ : estimator or None
        The fitted `estimator`, if that is one of your own.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_gril import GRILClassifier, TimeSeriesGRIL
    >>> time, phases = np.linspace(0, 1, 50), np.arange(40)[:, None]
    >>> n_waves = np.tile([2, 3, 4, 5], 10)
    >>> series = np.sin(2 * np.pi * n_waves[:, None] * time + phases)
    >>> model = GRILClassifier(TimeSeriesGRIL(), max_pairs=4)
    >>> model.fit(series[:36], n_waves[:36]).predict(series[36:])
    array([2, 3, 4, 5])
    """

    def __init__(
        self,
        recipe: Any,
        *,
        features: str = "both",
        max_pairs: int | str | None = "auto",
        column: Any = None,
        estimator: Any = None,
        class_weight: dict[Any, float] | str | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        verbose: int = 0,
    ) -> None:
        self.recipe = recipe
        self.features = features
        self.max_pairs = max_pairs
        self.column = column
        self.estimator = estimator
        self.class_weight = class_weight
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    def fit(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> GRILClassifier:
        """Weigh the pairs and the covariates, and fit to those that are kept.

        Parameters
        ----------
        X : sequence of samples, or table
            The training samples, in any form that the recipe accepts; or, with
            `column`, a table that holds them.
        y : array-like of shape (n_samples,)
            Labels of any one type.
        sample_weight : array-like of shape (n_samples,), default=None
            The weight of each sample. Only their ratios matter, and a sample of weight
            0 is left out.
        groups : array-like of shape (n_samples,), default=None
            Samples that belong together, such as those of one patient. Whatever this
            method holds out, it holds out whole groups.

        Returns
        -------
        self
        """
        targets, classes = read_labels(y, sample_weight, groups, self.class_weight)
        with restored_on_error(self):
            self._fit(X, targets, np.shape(y)[0])
            self.classes_ = classes
        return self

    def decision_function(self, X: Any) -> NDArray[np.floating]:
        """Score each sample for each class, by the logarithm of its odds.

        Parameters
        ----------
        X : sequence of samples, or table
            As in `fit`.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_samples, n_classes)
            With two classes, a positive score means the second.
        """
        scores = self._scores(X)
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict_proba(self, X: Any) -> NDArray[np.floating]:
        """Estimate the probability of each class.

        The probabilities are calibrated on training samples that were held out, from
        the weights and the choice of pairs too.

        Parameters
        ----------
        X : sequence of samples, or table
            As in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_classes)
            In the order of `classes_`.
        """
        return softmax(self._scores(X), axis=1)

    def predict(self, X: Any) -> NDArray[Any]:
        """Give the most probable label.

        Parameters
        ----------
        X : sequence of samples, or table
            As in `fit`.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        return winners(self._scores(X), self.classes_)

    def score(self, X: Any, y: ArrayLike, sample_weight: Any = None) -> float:
        """Compute the accuracy of the predictions.

        Parameters
        ----------
        X : sequence of samples, or table
            As in `fit`.
        y : array-like of shape (n_samples,)
            The true labels.
        sample_weight : array-like of shape (n_samples,), default=None
            The weight of each sample.

        Returns
        -------
        float
        """
        return accuracy(self.predict(X), y, sample_weight)

    def _load(self) -> Any:
        if predictor := super()._load():
            check_stored(self.classes_.shape, predictor.calibration.offsets)
        return predictor
