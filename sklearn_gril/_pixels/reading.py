"""What images and series must each supply, for `Pixels` to do the rest."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._complex.cutout import Cutout
from .._input.layout import Layout
from .._input.schema import Form, Schema
from .._utils.batches import Jobs
from .._utils.validation import as_array
from .catalog import PixelCatalog
from .gaussian import PLAIN, Region


class Reading(NamedTuple):
    """One image or series, read and checked."""

    data: NDArray[np.float64]  # as a user's function gets it
    channels: NDArray[np.float64]  # the same, with the channels on the first axis
    form: Form
    region: Region = PLAIN
    cutout: Cutout | None = None  # None if these are all the pixels, as they were given

    @property
    def shape(self) -> tuple[int, ...]:
        return self.channels.shape[1:]


class PixelReader(Protocol):
    noun: ClassVar[str]
    # By name. Each takes one channel as a `Field`, and the Gaussian's width.
    functions: ClassVar[Mapping[str, Callable[..., ArrayLike]]]

    def samples(self, X: Any, schema: Schema) -> list[Any]: ...

    def training_samples(self, X: Any, blank: Schema) -> tuple[list[Any], Schema]:
        """Also add to the schema what only the container shows."""

    def size_of(self, sample: Any, schema: Schema) -> int:
        """About how many pixels it has, found without reading them."""

    def read(self, sample: Any, schema: Schema, lists_cubes: bool) -> Reading:
        """`lists_cubes` says that its complex will be built, so it must be smaller."""

    def lay_out(self, sample: Any, schema: Schema) -> Layout: ...

    def recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
        """Pairs of names, each of which is taken in all four directions."""

    def sigma_for(self, shape: tuple[int, ...]) -> float:
        """The width of the Gaussian, from the shape of one channel."""

    def fit(self, samples: list[Any], schema: Schema, jobs: Jobs) -> PixelReader:
        """Learn what else it needs to read samples alike."""

    def check_fit(self, schema: Schema) -> None:
        """Check what it has learned, after unpickling."""


def count_pixels(sample: Any, schema: Schema) -> int:
    try:
        shape = getattr(sample, "shape", None) or as_array(sample).shape
        return math.prod(shape) // schema.traits.get("channels", 1)
    except (TypeError, ValueError, RuntimeError):  # `read` reports it
        return 0
