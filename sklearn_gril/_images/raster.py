"""An image with what a scanner knows about it."""

from typing import Any

from .._utils.public_names import Publishable
from .._utils.state import checking_state, open_state, seal_state


class Raster(metaclass=Publishable):
    """An image or a volume, with a region of interest and the size of its pixels.

    Everything that takes an image takes this. It copies nothing, and is checked when
    it is read, so that an error can name the sample. See :doc:`/scans`.

    Parameters
    ----------
    values : array-like, or an image from nibabel or SimpleITK
        The pixels. What a masked array hides is outside.
    mask : array-like, or an image from nibabel or SimpleITK, default=None
        True, or any one label, inside; and 0 outside. It has the shape of `values`,
        without any axis of channels. Values outside have no effect.
    spacing : sequence of float, default=None
        The length of a pixel along each axis of `values`, in any one unit. By default
        it is that of a library's image, and an array has none.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_gril import ImageGRIL, Raster
    >>> scan = np.random.default_rng(0).normal(size=(4, 9, 9))
    >>> nodule = Raster(scan, mask=scan > -1, spacing=(2.5, 0.7, 0.7))
    >>> ImageGRIL(pairs=[("intensity", "depth")]).fit_transform([nodule]).shape
    (1, 432)
    """

    def __init__(self, values: Any, *, mask: Any = None, spacing: Any = None) -> None:
        self.values = values
        self.mask = mask
        self.spacing = spacing

    def __repr__(self) -> str:
        shape = getattr(self.values, "shape", "")
        mask = "" if self.mask is None else f", mask=<{type(self.mask).__name__}>"
        spacing = "" if self.spacing is None else f", spacing={self.spacing}"
        return f"Raster(<{type(self.values).__name__}{shape}>{mask}{spacing})"

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = open_state(Raster, state)
        with checking_state(Raster):
            vars(self).update(state)
            self.values, self.mask = state["values"], state["mask"]
            self.spacing = state["spacing"]
