from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import GRILVectorizer, _kernels
from sklearn_gril._gril import plan


@contextmanager
def route(name="auto", is_wide=True):
    """Force a route wherever it is open, and collect the names of those that ran.

    They are "pixels", "diagonals", "centers", and "general", which is the general
    sweep on the unreduced complex.
    """
    sweep_batch, sweep_pixels, ran = _kernels.sweep_batch, _kernels.sweep_pixels, set()

    def of_cells(*args, **kwargs):
        forced = "auto" if name == "pixels" else name
        n_shared = sweep_batch(*args, **kwargs, route=forced)
        ran.add("diagonals" if n_shared else name if name == "general" else "centers")

    def of_pixels(*args, **kwargs):
        sweep_pixels(*args, is_wide, **kwargs)
        ran.add("pixels")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_kernels, "sweep_batch", of_cells)
        patch.setattr(_kernels, "sweep_pixels", of_pixels)
        if name != "auto":
            patch.setattr(plan, "FEW_CUBES", 0 if name == "pixels" else np.inf)
        yield ran
    assert ran, "The patch was not used, so a route was compared with itself."


general_sweep = partial(route, "general")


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
    is_square = 1 in np.atleast_1d(params.get("ell", 2))
    for name in ["general", "centers", "diagonals"][: 3 if is_square else 1]:
        with route(name):
            assert_array_equal(steps(bifiltration, **params), swept)
    return swept
