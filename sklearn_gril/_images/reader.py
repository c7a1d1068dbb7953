"""How `Pixels` reads images and volumes: their axes, their lengths and their pairs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from .._input.layout import Layout
from .._input.schema import Schema
from .._input.units import SLIP
from .._kinds.stored import learned, rule
from .._pixels.catalog import PixelCatalog
from .._pixels.gaussian import check_sigma
from .._pixels.reading import Reading, count_pixels
from .._utils.batches import Batch, Jobs, map_each
from .._utils.validation import check_integer, check_real
from . import pairs
from .axes import AXES
from .geometry import check_spacing
from .reading import (
    as_images,
    has_mask,
    lay_out_image,
    locate_scan,
    read_image,
    read_scan,
    refuse_one_in_colour,
)
from .resampling import Spacing, learn_grid, pitch_of
from .scan import ArrayAxes, is_scan, open_scan


@dataclass(frozen=True)
class ImageReader:
    noun: ClassVar[str] = "image"
    functions: ClassVar[Mapping[str, Callable[..., Any]]] = AXES

    axes: ArrayAxes
    resample: bool | float
    sigma: Any  # a number, or "auto"
    # Lengths in the units of the samples' spacing, if they have one.
    width: float | None = learned("sigma_")
    grid: Spacing | None = learned("spacing_")
    pitch: float | None = learned("_pitch")  # the side of a cube like the median pixel
    reads_blank_masks: bool = rule("masks")

    @classmethod
    def checked(
        cls, channel_axis: Any, spatial_dims: Any, resample: Any, sigma: Any = "auto"
    ) -> ImageReader:
        if channel_axis is not None:
            channel_axis = check_integer("channel_axis", channel_axis, -4)
        if spatial_dims is not None:
            spatial_dims = check_integer("spatial_dims", spatial_dims, 2, 3)
        if not isinstance(resample, bool | np.bool_):
            resample = check_real("resample, if not True or False,", resample, 1e-100)
        return cls(ArrayAxes(channel_axis, spatial_dims), resample, check_sigma(sigma))

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return as_images(X, self.axes.channel_axis)

    def training_samples(self, X: Any, blank: Schema) -> tuple[list[Any], Schema]:
        images = self.samples(X, blank)
        if not self.axes.spatial_dims:
            refuse_one_in_colour(tuple(getattr(X, "shape", ())))
        return images, blank

    def size_of(self, sample: Any, schema: Schema) -> int:
        """That of the whole image, since finding the mask's box would take a pass."""
        if not is_scan(sample, self.axes):
            return count_pixels(sample, schema)
        try:
            return math.prod(open_scan(sample, self.axes)[0].array.shape)
        except (TypeError, ValueError):  # `read` reports it
            return 0

    def read(self, sample: Any, schema: Schema, lists_cubes: bool) -> Reading:
        if not (self.reads_blank_masks or np.ma.is_masked(sample)):
            sample = sample.data if np.ma.isMaskedArray(sample) else sample
        if is_scan(sample, self.axes):
            scan = locate_scan(sample, self.axes)
            self._check_unit(schema, scan.spacing)
            # With other axes than in training, the schema refuses it.
            grid = self.grid if len(self.grid or ()) == len(scan.shape) else None
            reading = read_scan(scan, grid, lists_cubes)
        else:
            reading = read_image(sample, self.axes, lists_cubes)
        is_spaced = "spacing" in reading.form.traits
        if schema.traits and is_spaced != ("spacing" in schema.traits):
            own, first = ("a", "none") if is_spaced else ("no", "one")
            raise ValueError(
                f"The image has {own} spacing, but the first training sample has "
                f"{first}. Give every sample one, as by Raster(image, spacing=...), or "
                "pass only their arrays."
            )
        return reading

    def _check_unit(self, schema: Schema, spacing: Spacing | None) -> None:
        if not (spacing and self.pitch and schema.checks_units):
            return
        if not 1 / SLIP < pitch_of(spacing) / self.pitch < SLIP:
            raise ValueError(
                f"The spacing is {spacing}, but in training about {self.pitch:.3g}. "
                "Convert it to the units of training; or, if it is meant so, set "
                "check_units=False."
            )

    def lay_out(self, sample: Any, schema: Schema) -> Layout:
        return lay_out_image(sample, self.axes)

    def recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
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

    def sigma_for(self, shape: tuple[int, ...]) -> float:
        if self.sigma != "auto":
            return self.sigma
        return self.width or _auto_sigma(max(shape), 1)

    def fit(self, samples: list[Any], schema: Schema, jobs: Jobs) -> ImageReader:
        if "spacing" not in schema.traits:
            return self
        spacings, sides = zip(*map_each(self._grid_of, samples, jobs), strict=True)
        pitches, grid = list(map(pitch_of, spacings)), None
        reader = replace(self, pitch=_lower_median(pitches))
        Batch(spacings).map(lambda spacing: reader._check_unit(schema, spacing))
        if step := self.resample:
            is_given = isinstance(step, float)
            grid = (step,) * len(sides[0]) if is_given else learn_grid(spacings, sides)
            pitches = [pitch_of(grid)] * len(samples)
        lengths = np.multiply(sides, spacings).max(axis=1)
        auto = _lower_median(list(map(_auto_sigma, lengths, pitches)))
        width = auto if self.sigma == "auto" else self.sigma
        return replace(reader, grid=grid, width=width)

    def _grid_of(self, sample: Any) -> tuple[Any, tuple[int, ...]]:
        scan = locate_scan(sample, self.axes)
        return scan.spacing, scan.geometry.in_our_order(scan.sides)

    def check_fit(self, schema: Schema) -> None:
        if "spacing" in schema.traits:
            check_real("sigma_", self.width, 0)
            check_real("The median spacing", self.pitch, 1e-100)
            if self.resample:
                check_spacing(self.grid, schema.traits["axes"])


def _lower_median(values: list[float]) -> float:
    return float(np.quantile(values, 0.5, method="lower"))


def _auto_sigma(longest_side: float, pitch: float) -> float:
    return min(max(pitch, longest_side / 64), 100 * pitch)
