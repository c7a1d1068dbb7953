"""Images and volumes as a kind of data: their pairs of axes, and their lengths."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from .._base.form import Form
from .._base.legend import Layout
from .._base.pixel_kind import PixelCatalog, PixelKind, Pixels
from .._base.units import SLIP
from .._utils.batches import Batch, map_each
from .._utils.validation import check_real
from . import pairs
from .axes import AXES
from .files import stamp_lazy_images
from .geometry import check_spacing
from .reading import (
    as_images,
    check_axes,
    count_values,
    has_mask,
    lay_out_image,
    locate_scan,
    read_image,
    read_scan,
    refuse_one_in_colour,
)
from .resampling import Spacing, learn_grid, pitch_of
from .scan import Axes, is_scan


class ImageKind(PixelKind):
    _sample_noun, _sample_axes = "image", 2
    _named: ClassVar = AXES

    channel_axis: int | None
    spatial_dims: int | None
    resample: bool | float

    # Lengths in the units of the samples' spacing, if they have one.
    sigma_: float | None = None
    spacing_: Spacing | None = None
    _pitch: float | None = None  # the side of a cube as large as the median pixel

    def __sklearn_clone__(self) -> Any:
        stamp_lazy_images()  # a pipeline clones a step just before it asks its `memory`
        return super().__sklearn_clone__()  # type: ignore[misc]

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
        return tuple(range(self._form["traits"].get("axes", 2)))

    def _auto_sigma(self, shape: tuple[int, ...]) -> float:
        return self.sigma_ or _auto_sigma(max(shape), 1)

    def _learn_form(self, samples: list[Any]) -> None:
        self.sigma_ = self.spacing_ = self._pitch = None
        super()._learn_form(samples)
        if "spacing" not in self._form["traits"]:
            return
        spacings, sides = zip(*map_each(self._grid_of, samples, self), strict=True)
        pitches = list(map(pitch_of, spacings))
        self._pitch = float(np.quantile(pitches, 0.5, method="lower"))
        Batch(spacings, slice(0, None)).map(self._check_unit)
        if step := self._settings["resample"]:
            is_given = isinstance(step, float)
            self.spacing_ = (
                (step,) * len(sides[0]) if is_given else learn_grid(spacings, sides)
            )
            pitches = [pitch_of(self.spacing_)] * len(samples)
        lengths = np.multiply(sides, spacings).max(axis=1)
        sigma = np.quantile([*map(_auto_sigma, lengths, pitches)], 0.5, method="lower")
        given = self._settings.get("sigma", "auto")
        self.sigma_ = float(sigma) if given == "auto" else given

    def _grid_of(self, sample: Any) -> tuple[Any, tuple[int, ...]]:
        scan = locate_scan(sample, self._reading_axes())
        return scan.spacing, scan.geometry.in_our_order(scan.sides)

    def _check_unit(self, spacing: Spacing | None) -> None:
        if not (spacing and self._pitch and self.check_units):
            return
        if not 1 / SLIP < pitch_of(spacing) / self._pitch < SLIP:
            raise ValueError(
                f"The spacing is {spacing}, but in training about {self._pitch:.3g}. "
                "Convert it to the units of training; or, if it is meant so, set "
                "check_units=False."
            )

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
        resample = self.resample
        if not isinstance(resample, bool | np.bool_):
            resample = check_real("resample, if not True or False,", resample, 1e-100)
        return super()._configure() | {
            "channel_axis": axes.channel_axis,
            "spatial_dims": axes.spatial_dims,
            "resample": resample,
        }

    def _reading_axes(self) -> Axes:
        given = self._settings["channel_axis"], self._settings["spatial_dims"]
        return Axes(*given, "geometry" in self._form["waived"])

    def _samples(self, X: Any) -> list[Any]:
        return as_images(X, self._settings["channel_axis"])

    def _training_samples(self, X: Any) -> list[Any]:
        images = super()._training_samples(X)
        if not self._settings["spatial_dims"]:
            refuse_one_in_colour(tuple(getattr(X, "shape", ())))
        return images

    def _read(self, sample: Any) -> Pixels:
        if "masks" in self._form["waived"] and not np.ma.is_masked(sample):
            sample = sample.data if np.ma.isMaskedArray(sample) else sample
        if not is_scan(sample, axes := self._reading_axes()):
            return read_image(sample, axes, self._lists_cubes())
        scan = locate_scan(sample, axes)
        self._check_unit(scan.spacing)
        # With other axes than in training, `_check_form` refuses it.
        grid = self.spacing_ if len(self.spacing_ or ()) == len(scan.shape) else None
        return read_scan(scan, grid, self._lists_cubes())

    def _stand_ins(self, sample: Any) -> Any:
        cutout = self.spacing_ and self._read(sample).cutout
        return cutout and cutout.stand_ins()

    def _size_of(self, sample: Any) -> int:
        if is_scan(sample, axes := self._reading_axes()):
            return count_values(sample, axes)
        return super()._size_of(sample)

    def _lay_out(self, sample: Any) -> Layout:
        return lay_out_image(sample, self._reading_axes())

    def _check_fit(self) -> None:
        if "spacing" in self._form["traits"]:
            check_real("sigma_", self.sigma_, 0)
            check_real("The median spacing", self._pitch, 1e-100)
            if self._settings["resample"]:
                check_spacing(self.spacing_, self._form["traits"]["axes"])
        super()._check_fit()


def _auto_sigma(longest_side: float, pitch: float) -> float:
    return min(max(pitch, longest_side / 64), 100 * pitch)
