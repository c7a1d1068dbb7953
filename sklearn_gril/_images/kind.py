"""Images and volumes as a kind of data: their pairs of axes, and their lengths."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from .._base.form import Form
from .._base.legend import Layout
from .._base.pixel_kind import PixelCatalog, PixelKind, Pixels
from .._utils.batches import map_each
from .._utils.validation import check_real
from . import pairs
from .axes import AXES
from .reading import (
    Axes,
    as_images,
    check_axes,
    count_values,
    has_mask,
    lay_out_image,
    locate_scan,
    read_image,
    refuse_one_in_colour,
)
from .scan import is_scan

_OTHER_UNITS = 20  # a factor between two spacings that no scanner explains


class ImageKind(PixelKind):
    _sample_noun, _sample_axes = "image", 2
    _least_unit_factor = 12.0  # images are often dark, and 12 bits are 16 times 8
    _named: ClassVar = AXES

    channel_axis: int | None
    spatial_dims: int | None

    # Lengths in the units of the samples' spacing, if they have one.
    sigma_: float | None = None
    _pitch: float | None = None  # the side of a cube as large as the median pixel

    def _recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
        of_mean: Sequence[Any] = pairs.OF_IMAGE
        of_channel = pairs.OF_IMAGE_CHANNEL
        if catalog.n_axes == 3:
            of_mean, of_channel = pairs.OF_VOLUME, pairs.OF_VOLUME_CHANNEL
        in_mask = pairs.IN_MASK * all(map(has_mask, samples))
        if len(catalog.paired) == 1:
            return [*of_mean, *in_mask]
        return [
            *of_mean,
            *in_mask,
            *catalog.across_channels("intensity"),
            *catalog.of_each_channel(of_channel + in_mask),
            *pairs.OF_COLOUR * catalog.has_colour,
        ]

    def _auto_dimensions(self) -> tuple[int, ...]:
        """Leave out a volume's tunnels, which cost several times all the rest."""
        return 0, self._form["traits"].get("axes", 2) - 1

    def _auto_sigma(self, shape: tuple[int, ...]) -> float:
        return self.sigma_ or _auto_sigma(max(shape), 1)

    def _learn_form(self, samples: list[Any]) -> None:
        self.sigma_ = self._pitch = None
        super()._learn_form(samples)
        if "spacing" in self._form["traits"]:
            lengths = map_each(self._lengths, samples, self)
            self._pitch, sigma = np.quantile(lengths, 0.5, 0, method="lower").tolist()
            given = self._settings.get("sigma", "auto")
            self.sigma_ = sigma if given == "auto" else given

    def _lengths(self, sample: Any) -> tuple[float, float]:
        scan = locate_scan(sample, self._reading_axes())
        assert scan.spacing is not None
        pitch = _pitch(scan.spacing)
        return pitch, _auto_sigma(np.multiply(scan.sides, scan.spacing).max(), pitch)

    def _check_form(self, form: Form) -> None:
        known, is_spaced = self._form["traits"], "spacing" in form.traits
        if known and is_spaced != ("spacing" in known):
            own, first = ("a", "none") if is_spaced else ("no", "one")
            raise ValueError(
                f"The image has {own} spacing, but the first training sample has "
                f"{first}. Give every sample one, as by Raster(image, spacing=...), or "
                "pass only their arrays."
            )
        super()._check_form(form)

    def _configure(self) -> dict[str, Any]:
        axes = check_axes(self.channel_axis, self.spatial_dims)
        return super()._configure() | axes._asdict()

    def _reading_axes(self) -> Axes:
        return Axes(self._settings["channel_axis"], self._settings["spatial_dims"])

    def _samples(self, X: Any) -> list[Any]:
        images = as_images(X, self._settings["channel_axis"])
        if not (self._settings["spatial_dims"] or "shapes" in self._form["waived"]):
            refuse_one_in_colour(tuple(getattr(X, "shape", ())))
        return images

    def _read(self, sample: Any) -> Pixels:
        if "masks" in self._form["waived"] and not np.ma.is_masked(sample):
            sample = sample.data if np.ma.isMaskedArray(sample) else sample
        pixels = read_image(sample, self._reading_axes(), self._lists_cubes())
        spacing = pixels.region.spacing
        if spacing and self._pitch and self.check_units:
            factor = _pitch(spacing) / self._pitch
            if not 1 / _OTHER_UNITS < factor < _OTHER_UNITS:
                raise ValueError(
                    f"The spacing is {spacing}, but in training about "
                    f"{self._pitch:.3g}. Convert it to the units of training; or, if "
                    "it is meant so, set check_units=False."
                )
        return pixels

    def _size_of(self, sample: Any) -> int:
        return count_values(sample) if is_scan(sample) else super()._size_of(sample)

    def _lay_out(self, sample: Any) -> Layout:
        return lay_out_image(sample, self._reading_axes())

    def _check_fit(self) -> None:
        if "spacing" in self._form["traits"]:
            check_real("sigma_", self.sigma_, 0)
            check_real("The median spacing", self._pitch, 1e-100)
        super()._check_fit()


def _pitch(spacing: tuple[float, ...]) -> float:
    return math.prod(sorted(spacing)) ** (1 / len(spacing))


def _auto_sigma(longest_side: float, pitch: float) -> float:
    return min(max(pitch, longest_side / 64), 100 * pitch)
