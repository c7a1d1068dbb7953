from contextlib import contextmanager
from functools import partial

import pytest

from sklearn_gril import _core


@contextmanager
def general_sweep():
    """Turn off the reduction and every special route."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_core, "sweep_batch", partial(_core.sweep_batch, general=True))
        yield
