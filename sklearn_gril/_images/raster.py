"""An image with what a scanner knows about it."""

from typing import Any

from .._utils.public_names import Publishable
from .._utils.state import checking_state, open_state, seal_state


class Raster(metaclass=Publishable):
    """An image or a volume, with a region of interest and the size of its pixels.

    Wrap a scan in this class to have only the inside of a mask measured, and to have
    lengths measured in real units. Every transformer that takes images takes it too.
    Nothing is copied, and the arguments are checked only when a transformer reads the
    sample.

    Read more in the :doc:`User Guide </scans>`.

    Parameters
    ----------
    values : array-like, or an image from nibabel, SimpleITK, MONAI or TorchIO
        The pixels. If this is a masked array, its masked pixels are outside the region
        of interest.
    mask : array-like, or such an image, default=None
        The region of interest. It is True, or any one label, inside the region, and 0
        outside. It has the shape of `values`, without any axis of channels. Values
        outside the region have no effect on the features.
    spacing : sequence of float, default=None
        The length of a pixel along each spatial axis of `values`, all in one unit. By
        default a library's image has the spacing of its affine, and an array has none.
        SimpleITK's ``GetSpacing()`` has the axes in the opposite order to its array.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_gril import ImageGRIL, Raster
    >>> scan = np.random.default_rng(0).normal(size=(4, 9, 9))
    >>> nodule = Raster(scan, mask=scan > -1, spacing=(2.5, 0.7, 0.7))
    >>> ImageGRIL(pairs=[("intensity", "depth")]).fit_transform([nodule]).shape
    (1, 648)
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
