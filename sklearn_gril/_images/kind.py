"""Images and volumes as a kind of data: their named axes, and the pairs of those."""

from functools import partial, reduce
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._base.gaussian import derivatives, smooth
from .._base.legend import Layout
from .._base.pixel_kind import PixelCatalog, PixelKind, Pixels, of_channel
from .reading import Axes, as_images, check_axes, read_image, refuse_one_in_colour

_Floats = NDArray[np.float64]


def _gradient(image: _Floats, sigma: float) -> _Floats:
    slopes = derivatives(image, sigma, 1)
    length = next(slopes)
    step = max(1, 2**22 * len(image) // image.size)  # Ctrl-C waits for hypot
    for slope in slopes:
        for i in range(0, len(image), step):
            np.hypot(length[i : i + step], slope[i : i + step], length[i : i + step])
    return length


def _laplacian(image: _Floats, sigma: float) -> _Floats:
    return reduce(np.add, derivatives(image, sigma, 2))


def _place(axis: int, image: _Floats, sigma: float) -> _Floats:
    """From 0 to 1 along an axis, which is counted from the last."""
    if -axis > image.ndim:
        raise ValueError(f"Only a volume has planes; got the shape {image.shape}.")
    steps = np.linspace(0, 1, image.shape[axis])
    return np.broadcast_to(steps.reshape(-1, *[1] * (-axis - 1)), image.shape)


def _diagonal(image: _Floats, sigma: float) -> _Floats:
    return (_place(-2, image, sigma) + _place(-1, image, sigma)) / 2


def _antidiagonal(image: _Floats, sigma: float) -> _Floats:
    return _diagonal(image, sigma)[..., ::-1]


class ImageKind(PixelKind):
    _sample_noun, _sample_axes = "image", 2
    _least_unit_factor = 12.0  # images are often dark, and 12 bits are 16 times 8
    _named: ClassVar = {
        "intensity": lambda image, sigma: image,
        "smoothed": smooth,
        "gradient": _gradient,
        "laplacian": _laplacian,
        "plane": partial(_place, -3),
        "row": partial(_place, -2),
        "column": partial(_place, -1),
        "diagonal": _diagonal,
        "antidiagonal": _antidiagonal,
    }
    _recommended = (
        # Shapes: where the parts and the holes lie, and where the ridges do.
        ("intensity", "row"),
        ("intensity", "column"),
        ("laplacian", "diagonal"),
        ("laplacian", "antidiagonal"),
        # Textures.
        ("intensity", "smoothed"),
        ("intensity", "gradient"),
        ("intensity", "laplacian"),
    )

    channel_axis: int | None
    spatial_dims: int | None

    def _recommend(self, catalog: PixelCatalog) -> list[Any]:
        grey = [("intensity", "plane")] * (catalog.n_axes == 3) + [*self._recommended]
        if len(catalog.paired) == 1:
            return grey
        own = [pair for channel in catalog.paired for pair in of_channel(channel, grey)]
        return grey + catalog.across_channels() + own

    def _auto_sigma(self, shape: tuple[int, ...]) -> float:
        return min(max(1, max(shape) / 64), 100)

    def _configure(self) -> dict[str, Any]:
        axes = check_axes(self.channel_axis, self.spatial_dims)
        return super()._configure() | axes._asdict()

    def _samples(self, X: Any) -> list[Any]:
        images = as_images(X, self._settings["channel_axis"])
        if not (self._settings["spatial_dims"] or "shapes" in self._form["waived"]):
            refuse_one_in_colour(tuple(getattr(X, "shape", ())))
        return images

    def _read(self, sample: Any) -> Pixels:
        axes = Axes(self._settings["channel_axis"], self._settings["spatial_dims"])
        return read_image(sample, axes, self._lists_cubes())

    def _lay_out(self, sample: Any) -> Layout:
        pixels, axis = self._read(sample), self._settings["channel_axis"]
        return Layout("image", pixels.shape, pixels.channels, channel_axis=axis)
