"""What each column is."""

from typing import Any

import numpy as np
from sklearn.utils import Bunch

from ._model import Model


def describe_features(model: Any) -> Bunch:
    """List each feature's axes, rank and centre, in the data's own units.

    Parameters
    ----------
    model : estimator
        A fitted recipe, or a fitted pipeline that starts with a recipe or with a
        builder and a vectorizer.

    Returns
    -------
    Bunch
        Of arrays with an entry for each feature, which ``pandas.DataFrame`` takes.

        name
            As in ``get_feature_names_out``.
        x_name, y_name
            The two functions.
        dimension, ell, k
            `k` is a rank, or the name of a pooling.
        x, y
            The centre. Beyond the training range of a quantile scale it is the end of
            that range. Categories count from 0, in their order of entry. With
            ``scale="sample"`` it is a share of each sample's own range.
        x_reversed, y_reversed
            Whether the cells at the centre are those *above* that value.
        pair
            The index of the bifiltration, as in a recipe's ``pairs_``.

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
    plan, axes = fitted.plan, fitted.axes()
    pair, q, ell, k, center = np.indices(fitted.shape).reshape(5, -1)
    table = Bunch(name=np.array(fitted.names, dtype=object))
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
