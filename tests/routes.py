from contextlib import contextmanager

import pytest

from sklearn_gril import _kernels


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
