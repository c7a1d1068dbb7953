"""What each column is."""

from typing import Any

import numpy as np
from sklearn.utils import Bunch

from ._model import Model
from ._source import Source

_BLANKS = {"O": "", "i": -1, "f": np.nan, "b": False}  # by the kind of an array


def describe_features(model: Any) -> Bunch:
    """Say what each feature of a model measures, in the data's own units.

    Put the result beside a model's coefficients or importances, to see which kinds of
    feature it relies on.

    Read more in the :doc:`User Guide </inspection>`.

    Parameters
    ----------
    model : estimator
        A fitted recipe such as :class:`~sklearn_gril.ImageGRIL`, or any fitted model
        that contains recipes or a :class:`~sklearn_gril.GRILVectorizer`: a pipeline, a
        union, a ``ColumnTransformer``, a search or a wrapper.

    Returns
    -------
    Bunch
        A dictionary of arrays, which can be passed to ``pandas.DataFrame``. Each array
        has an entry for each column that the model's last estimator sees, after any
        selector, and so in the order of its ``coef_``. A column that is not a GRIL
        feature has only a name, and its numbers are -1 or NaN.

        name
            The feature's name, as ``get_feature_names_out`` gives it.
        x_name, y_name
            The names of the two axes.
        dimension
            0 if the feature measures connected pieces, 1 for loops and 2 for voids.
        ell
            The length of the worm, the region over which those must last.
        k
            The rank, where 1 is the most prominent piece or hole, or the name of a
            pooling such as ``"sum"``.
        x, y
            The centre, which is the two thresholds at which the feature looks. On a
            quantile scale it never lies beyond the training range. Categories are
            counted from 0, in their order of entry. With ``scale="sample"`` it is a
            share of each sample's own range.
        x_reversed, y_reversed
            Whether the part of the sample that is present at the centre is that *above*
            the threshold, and not that below it.
        pair
            The index of the pair of axes in the recipe's ``pairs_``.

    Raises
    ------
    ValueError
        If a step such as ``PCA`` mixes the features. Pass the steps before it.

    Examples
    --------
    >>> from sklearn_gril import TimeSeriesBifiltration, make_gril_pipeline
    >>> from sklearn_gril.inspection import describe_features
    >>> model = make_gril_pipeline(TimeSeriesBifiltration(scale="minmax"))[:2]
    >>> table = describe_features(model.fit([[20, 40, 30]]))
    >>> print(table.name[44], table.x_name[44], table.x[44])
    h0_ell2_k1_c44 value 30.0
    """
    fitted = Model(model)
    table, parts = (
        Bunch(name=fitted.columns().names),
        list(map(_describe, fitted.sources)),
    )
    for key, values in parts[0].items():
        blank = -1 if key == "k" else _BLANKS[values.dtype.kind]
        table[key] = fitted.gather([part[key] for part in parts], blank)
    return table


def _describe(source: Source) -> Bunch:
    plan, axes, table = source.plan, source.axes(), Bunch()
    pair, q, ell, k, center = np.indices(source.shape).reshape(5, -1)
    for i, letter in enumerate("xy"):
        names = np.array([own[i].name for own in axes], dtype=object)
        table[f"{letter}_name"] = names[pair]
    table.dimension, table.ell = np.take(plan.dimensions, q), np.take(plan.ells, ell)
    table.k = np.array(plan.ks, dtype=object if plan.pooling else int)[k]
    for i, letter in enumerate("xy"):
        centers = np.array([own[i].unscale(plan.centers[:, i]) for own in axes])
        table[letter] = centers[pair, center]
    for i, letter in enumerate("xy"):
        table[f"{letter}_reversed"] = np.array([own[i].falls for own in axes])[pair]
    table.pair = pair
    return table
