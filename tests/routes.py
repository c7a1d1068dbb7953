from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import GRILVectorizer, _kernels


@contextmanager
def general_sweep():
    """Turn off the reduction and every special route."""
    sweep_batch, calls = _kernels.sweep_batch, []

    def general(*args, **kwargs):
        calls.append(sweep_batch(*args, **kwargs, general=True))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_kernels, "sweep_batch", general)
        yield
    assert calls, "The patch was not used, so a route was compared with itself."


def steps(bifiltration, **params):
    gril = GRILVectorizer(**params)
    row = gril.fit([]).transform([bifiltration]).reshape(gril.feature_shape_)
    whole = np.rint(row / gril.grid_resolution)
    assert_array_equal(whole * gril.grid_resolution, row)
    return whole


def by_every_route(bifiltration, **params):
    """The values, once all routes are seen to agree on them."""
    swept = steps(bifiltration, **params)
    assert_array_equal(steps(bifiltration, algorithm="zigzag", **params), swept)
    with general_sweep():
        assert_array_equal(steps(bifiltration, **params), swept)
    return swept
