"""From images to bifiltrations."""

from typing import Any

from .._base.builder import Builder
from .._base.gaussian import check_sigma
from .._base.pixel_kind import PixelAxis
from .kind import ImageKind


class ImageBifiltration(ImageKind, Builder):
    """Filter each image or volume by two functions on its pixels.

    A sample is a 2-D or 3-D array of any real type, with one more axis if
    `channel_axis` names it. It may also be a :class:`Raster`, a masked array, or an
    image from nibabel or SimpleITK. Samples may differ in size, but not in their number
    of axes or of channels. The complex is that of :meth:`Bifiltration.cubical`, so
    pixels touch along the axes and not diagonally.
    Low values enter first: for bright shapes on a dark ground, use `reverse`.

    Parameters
    ----------
    x : str, int or callable, default="intensity"
        - ``"intensity"``: the mean of the channels.
        - ``"smoothed"``, ``"gradient"``, ``"laplacian"``: the intensity under a
          Gaussian, the magnitude of its gradient, or its Laplacian. The image is
          mirrored at its borders; with a mask, only the values inside are used.
        - ``"detail"``: the intensity less the smoothed intensity.
        - ``"anisotropy"``: how much the curvature differs between directions. It is
          high on ridges and tubes, and 0 on round blobs.
        - ``"row_slope"``, ``"column_slope"``, ``"plane_slope"``, ``"diagonal_slope"``,
          ``"antidiagonal_slope"``: the derivative in the direction in which that place
          grows. The first three have second derivatives, such as ``"row_curvature"``.
        - ``"depth"``: the distance to the outside of the mask. A binary image with no
          mask has the distance to its shape's edge, which is negative outside.
        - ``"row"``, ``"column"``, and in a volume ``"plane"``, its first axis: the
          pixel's place, from 0 to 1 over the image or the mask's bounding box.
        - ``"diagonal"``, ``"antidiagonal"``: the mean of the row and the column, with
          the column counted from the left, or from the right.
        - ``"eccentricity"``: the distance from the middle, which is 1 in the corners.
        - A channel's number.
        - A function from the image, as floats, to one value a pixel.
        - Any other axis of :class:`ImageGRIL`, such as ``"channel2.gradient3"``.
    y : str, int or callable, default="gradient"
        The same for the second axis.
    channel_axis : int, default=None
        The axis of *one sample* that holds its channels, such as -1 for RGB.
    spatial_dims : {2, 3}, default=None
        Whether the samples are images or volumes. It is needed only where their shape
        does not tell: volumes of the shape ``(6, 6, 4)`` could be images in colour.
    sigma : float or "auto", default="auto"
        The Gaussian's width, in pixels. ``"auto"`` is a 64th of each sample's longest
        side, kept between 1 and 100. Below 0.7, derivatives are central differences.
        If the samples have a spacing, it is in the units of that, and ``"auto"`` is
        the median over the training samples.
    scale : str, None, or a pair of them, default="quantile"
        As in :class:`BifiltrationScaler`.
    reverse : (bool, bool), default=(False, False)
        For x and y, whether the highest values enter first.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when pixels from 0 to 1 follow pixels from 0 to 255.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    sigma_ : float or None
        The Gaussian's width, if the samples have a spacing.

    Examples
    --------
    >>> from sklearn_gril import ImageBifiltration
    >>> builder = ImageBifiltration("intensity", "column", scale=None)
    >>> builder.fit_transform([[[7, 8], [9, 6]]])[0].values[:2]
    array([[7., 0.],
           [8., 1.]])
    """

    def __init__(
        self,
        x: PixelAxis = "intensity",
        y: PixelAxis = "gradient",
        *,
        channel_axis: int | None = None,
        spatial_dims: int | None = None,
        sigma: float | str = "auto",
        scale: str | tuple[str | None, str | None] | None = "quantile",
        reverse: tuple[bool, bool] = (False, False),
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.y = y
        self.channel_axis = channel_axis
        self.spatial_dims = spatial_dims
        self.sigma = sigma
        self.scale = scale
        self.reverse = reverse
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        return super()._configure() | {"sigma": check_sigma(self.sigma)}
