"""What the tests of the recipes share."""

import numpy as np
import pytest
from scipy.stats import rankdata

from sklearn_gril import GRILVectorizer

PLAN = "grid_resolution", "n_centers", "ell", "k_max", "pooling"


def quantiles(arrays):
    """Each value's mid-rank among all, in the shape of its array."""
    joined = np.concatenate([np.ravel(array) for array in arrays])
    ranks = (rankdata(joined.round(10)) - 0.5) / len(joined)
    parts = np.split(ranks, np.cumsum([np.size(array) for array in arrays])[:-1])
    return [p.reshape(np.shape(a)) for p, a in zip(parts, arrays, strict=True)]


def vectorized(recipe, bifiltrations, dimensions):
    params = {name: getattr(recipe, name) for name in PLAN}
    gril = GRILVectorizer(homology_dimensions=dimensions, **params)
    return gril.fit([]).transform(bifiltrations)


def by_pair(recipe, rows):
    """From the names of x and y to their columns."""
    blocks = np.split(rows, len(recipe.pairs_), axis=1)
    return dict(zip(recipe.pairs_, blocks, strict=True))


def same_refusal(builder, recipe, X):
    with pytest.raises((TypeError, ValueError)) as expected:
        builder.fit(X)
    with pytest.raises(expected.type) as found:
        recipe.fit(X)
    assert str(found.value) == str(expected.value)
