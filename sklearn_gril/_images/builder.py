"""From images to bifiltrations."""

from typing import Any

from .._estimators.builder import Builder
from .._pixels.functions import PixelAxis
from .._pixels.kind import Pixels
from .files import stamp_lazy_images
from .reader import ImageReader


class ImageBifiltration(Builder):
    """Build a bifiltration of each image or volume from two functions on its pixels.

    This is a *builder*: it makes one :class:`Bifiltration` of each sample, which
    :class:`GRILVectorizer` then turns into features. Use it if you know which two
    functions matter; :class:`ImageGRIL` tries many. At the thresholds (x, y), the
    bifiltration consists of the pixels whose two values are at most x and y. Low values
    enter first, so for bright shapes on a dark background, use `reverse`.

    A sample is a 2-D or 3-D array of numbers, with one more dimension if it has
    channels. It may also be a :class:`Raster`, a masked array, or an image from
    nibabel, SimpleITK, MONAI or TorchIO, which is turned to one anatomical orientation.
    Samples may differ in size, but not in their number of dimensions or of channels.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    x : str, int or callable, default="intensity"
        The first function. It is one of these:

        - ``"intensity"``: the pixel's value, or the mean of its channels.
        - ``"smoothed"``, ``"gradient"``, ``"laplacian"``: the intensity after a
          Gaussian filter, the magnitude of its gradient, or its Laplacian. The image is
          mirrored at its borders. With a mask, only the values inside are used.
        - ``"detail"``: the intensity minus the smoothed intensity.
        - ``"anisotropy"``: how much the curvature differs between directions. It is
          high on ridges and tubes, and 0 on round blobs.
        - ``"row"``, ``"column"``, and ``"plane"`` for the first axis of a volume: the
          pixel's place, from 0 to 1 over the image or the mask's bounding box.
        - ``"diagonal"``, ``"antidiagonal"``: the mean of the row and the column, with
          the column counted from the left, or from the right.
        - ``"row_slope"``, ``"column_slope"``, ``"plane_slope"``, ``"diagonal_slope"``,
          ``"antidiagonal_slope"``: the derivative in that direction. The first three
          also have second derivatives, such as ``"row_curvature"``.
        - ``"eccentricity"``: the distance from the middle, which is 1 in the corners.
        - ``"depth"``: the distance to the outside of the mask. In a binary image with
          no mask, it is the distance to the shape's edge, and is negative outside.
        - A channel's number.
        - A function from the image, as floats, to one value for each pixel.
        - Any other name in :doc:`/axes`, such as ``"channel2.gradient3"``.
    y : str, int or callable, default="gradient"
        The second function, with the same choices as `x`.
    channel_axis : int, default=None
        The array axis of *one sample* that holds its channels, such as -1 for RGB. None
        means that an array has no channels. All samples must have the same channels.
    spatial_dims : {2, 3}, default=None
        2 if the samples are images, and 3 if they are volumes. It is needed only where
        their shape does not tell: volumes of the shape ``(6, 6, 4)`` could also be
        images in colour.
    resample : bool or float, default=True
        Whether samples that have a spacing are brought to one grid, so that the
        features show less of the scanner. If the training samples have equally thick
        slices, it is their median grid. Otherwise it is an even one, about as coarse as
        their slices. A number gives the step of an even grid, and False leaves each
        sample on its own.
    connectivity : 1 or "full", default=1
        Which pixels are neighbours, as in scikit-image: with 1 those that share a side,
        and with ``"full"`` also those that share only a corner. Take ``"full"`` for
        structures that are about one pixel wide, such as fine vessels, which would
        otherwise fall apart wherever they run diagonally.
    sigma : float or "auto", default="auto"
        The width of the Gaussian filter, in pixels. A wider filter removes more noise,
        and more fine detail. ``"auto"`` is a 64th of each sample's longest side, but
        from 1 to 100 pixels. Below 0.7, derivatives are central differences. If the
        samples have a spacing, the width is in its units, and ``"auto"`` is the median
        over the training samples.
    scale : str, None, or a pair of them, default="quantile"
        How the values of each axis are brought to the range from 0 to 1, where
        :class:`GRILVectorizer` looks. A pair sets x and y separately.

        - ``"quantile"`` replaces a value by its quantile among the training samples.
        - ``"foreground"`` does the same, but gives less room to a flat background.
        - ``"minmax"`` stretches the range of the training samples linearly.
        - ``"sample"`` stretches each sample's own range linearly.
        - None leaves the values as they are.
    reverse : (bool, bool), default=(False, False)
        For x and for y, whether the highest values enter first instead of the lowest.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when pixels from 0 to 1 follow pixels from 0 to
        255. Set it to False if such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    spacing_ : tuple of float or None
        The grid that samples are resampled to, by plane, row and column. It is None if
        they have no spacing, or with ``resample=False``.
    sigma_ : float or None
        The width of the Gaussian filter in the units of the samples' spacing, or None
        if they have no spacing.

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
        resample: bool | float = True,
        connectivity: int | str = 1,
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
        self.resample = resample
        self.connectivity = connectivity
        self.sigma = sigma
        self.scale = scale
        self.reverse = reverse
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _make_kind(self) -> Pixels:
        arguments = self.channel_axis, self.spatial_dims, self.resample, self.sigma
        return Pixels(ImageReader.checked(*arguments), self.connectivity)

    def __sklearn_clone__(self) -> Any:
        stamp_lazy_images()  # a pipeline clones a step just before it asks its `memory`
        return super().__sklearn_clone__()
