"""Smoothing and derivatives of values on a grid, as `scipy.ndimage` gives them.

Inside a mask m, the smoothed values are G(m f) / G(m) (Knutsson and Westin 1993), and
the derivatives are those of that quotient.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .._kernels import check_interrupt, correlate
from .._utils import limits
from .._utils.validation import check_choice, check_real

_Floats = NDArray[np.float64]
_T = TypeVar("_T")

# A narrower Gaussian has too few samples for its derivatives to be of use.
_NARROWEST = 0.7
_DIFFERENCES = {1: np.array([-0.5, 0, 0.5]), 2: np.array([1.0, -2, 1])}
_ROUNDING = 1e-13  # what filters leave on a plateau, as a share of the range
_CACHED = 2048  # series of each length have their own widths


class Region(NamedTuple):
    """The mask of an image and the size of its pixels, if it has them."""

    inside: NDArray[np.bool_] | None = None
    spacing: tuple[float, ...] | None = None


PLAIN = Region()


def check_sigma(sigma: Any) -> float | str:
    if isinstance(sigma, str):
        return check_choice("sigma, if not a number,", sigma, ["auto"])
    return check_real("sigma", sigma, 0, limits.SIGMA)


def without_rounding(values: _Floats, extent: Any) -> _Floats:
    """Set rounding errors around 0 to 0, in place, or quantiles would magnify them."""
    values[np.abs(values) <= _ROUNDING * extent] = 0
    return values


class Field:
    """Values on a grid, which is their last `n_axes` axes, by default all.

    An axis before those holds several samples, which can have no mask. If it
    `remembers`, it applies no filter twice.
    """

    def __init__(
        self,
        values: _Floats,
        region: Region = PLAIN,
        remembers: bool = False,
        n_axes: int = 0,
    ) -> None:
        self.values, self.region, self.remembers = values, region, remembers
        self.shape = values.shape[-n_axes:]
        self._known: dict[Any, Any] = {}

    def holding(self, values: _Floats, remembers: bool = False) -> "Field":
        """Other values on the same grid."""
        return Field(values, self.region, remembers, len(self.shape))

    @cached_property
    def least(self) -> Any:
        return self._by_sample(np.minimum)

    @cached_property
    def extent(self) -> Any:
        return self._by_sample(np.maximum) - self.least

    def _by_sample(self, function: np.ufunc) -> Any:
        """A number for each sample, in a shape that broadcasts to the values."""
        if self.values.ndim == len(self.shape):
            return function.reduce(self.values, None)
        axes = tuple(range(1, self.values.ndim))
        return function.reduce(self.values, axes, keepdims=True)

    def smooth(self, sigma: float) -> _Floats:
        if self.region.inside is None:
            return self._gaussian(sigma)
        quotient = self._quotient(sigma)
        return without_rounding(quotient.smoothed + quotient.least, quotient.extent)

    def detail(self, sigma: float) -> _Floats:
        """What smoothing takes away."""
        own = self._from_zero()
        return without_rounding(own.values - own.smooth(sigma), self.extent)

    def derivatives(
        self, sigma: float, order: int, axes: Sequence[int] = ()
    ) -> Iterator[_Floats]:
        """Yield the smoothed values' derivative along `axes`, by default all."""
        axes, (inside, spacing) = axes or range(len(self.shape)), self.region
        if inside is None:
            found = self._from_zero()._mirrored_derivatives(sigma, order, axes)
        else:
            found = self._quotient(sigma).derivatives(order, axes)
        if spacing is None:
            return found
        return map(np.divide, found, np.power(spacing, order).take(axes))

    def _once(self, key: Any, compute: Callable[..., _T], *arguments: Any) -> _T:
        found = self._known[key] if key in self._known else compute(*arguments)
        if self.remembers:
            self._known[key] = found
        return found

    def _from_zero(self) -> "Field":
        """Less the minimum, which would only add rounding errors."""

        def shift() -> Field:
            return self.holding(self.values - self.least, self.remembers)

        return self._once("from zero", shift)

    def _sigmas(self, sigma: float) -> list[float]:
        """In pixels, along each axis."""
        return [sigma / step for step in self.region.spacing or [1] * len(self.shape)]

    def _quotient(self, sigma: float) -> "_Quotient":
        inside, sigmas = self.region.inside, self._sigmas(sigma)
        return self._once(sigma, _Quotient, self.values, inside, sigmas)

    def _gaussian(self, sigma: float, along: int = 0, order: int = 0) -> _Floats:
        """Smooth along all axes, and take a derivative of this order along one."""
        values, done = self.values, tuple[float, ...]()
        for axis, width in enumerate(self._sigmas(sigma) if sigma else ()):
            own = order * (axis == along)
            done = (*done, width, own)
            how = _weights(width, own), axis - len(self.shape), own
            values = self._once(done, _filter, values, *how)
        return values

    def _mirrored_derivatives(
        self, sigma: float, order: int, axes: Sequence[int]
    ) -> Iterator[_Floats]:
        sigmas = self._sigmas(sigma)
        needs_smoothed = min(sigmas) < _NARROWEST or order == 2
        smoothed = self._gaussian(sigma) if needs_smoothed else self.values
        for axis in axes:
            check_interrupt()
            if sigmas[axis] < _NARROWEST:
                weights = _DIFFERENCES[order][:2]
                yield _filter(smoothed, weights, axis - len(self.shape), order)
                continue
            result = self._gaussian(sigma, axis, order)
            if order == 2:
                leaked = _leak(sigmas[axis]) * smoothed
                result = np.subtract(result, leaked, out=leaked)
            elif self.remembers:  # callers write to it
                result = result.copy()
            yield result


class _Quotient:
    """Smoothing within a mask m, as G(m f) / G(m).

    The result means nothing outside the mask. Beyond the array, all is outside.
    """

    def __init__(
        self, values: _Floats, inside: NDArray[np.bool_], sigmas: Sequence[float]
    ) -> None:
        self.sigmas = sigmas
        self.least = values.min(where=inside, initial=np.inf)
        # The numerator and the denominator are filtered together.
        self.terms = np.stack([np.where(inside, values - self.least, 0), inside])
        self.extent = self.terms[0].max()
        above, below = self._along(0, self._across(0), 0)
        self.weight = np.where(inside, below, 1)
        self.smoothed = above / self.weight

    def _along(self, axis: int, terms: _Floats, order: int) -> _Floats:
        sigma = self.sigmas[axis]
        is_narrow = order and sigma < _NARROWEST
        weights = (_differences if is_narrow else _weights)(sigma, order)
        return _filter(terms, weights, 1 + axis, order, is_mirrored=False)

    def _across(self, axis: int) -> _Floats:
        """The terms, smoothed along all other axes."""
        terms = self.terms
        for other in range(len(self.sigmas)):
            terms = terms if other == axis else self._along(other, terms, 0)
        return terms

    def derivatives(self, order: int, axes: Sequence[int]) -> Iterator[_Floats]:
        for axis in axes:
            terms = self._across(axis)
            above, below = self._along(axis, terms, 1)
            result = (above - self.smoothed * below) / self.weight
            if order == 2:
                cross = 2 * result * below
                above, below = self._along(axis, terms, 2)
                result = (above - cross - self.smoothed * below) / self.weight
            yield without_rounding(result, self.extent)


def _filter(
    values: _Floats, weights: _Floats, axis: int, order: int, is_mirrored: bool = True
) -> _Floats:
    before = math.prod(values.shape[:axis])
    lines = np.ascontiguousarray(values).reshape(before, values.shape[axis], -1)
    return correlate(lines, weights, order % 2 == 1, is_mirrored).reshape(values.shape)


@lru_cache(maxsize=_CACHED)
def _weights(sigma: float, order: int) -> _Floats:
    """The first half of SciPy's Gaussian kernel, up to and with its middle."""
    radius = int(4 * sigma + 0.5)
    if radius == 0:
        return np.ones(1)
    impulse = np.eye(1, radius + 1)[0]
    response = ndimage.gaussian_filter1d(impulse, sigma, order=order, mode="constant")
    return response[::-1].copy()


@lru_cache(maxsize=_CACHED)
def _differences(sigma: float, order: int) -> _Floats:
    """Like `_weights`, for central differences of the smoothed values."""
    half = _weights(sigma, 0)
    both = np.convolve(np.append(half, half[-2::-1]), _DIFFERENCES[order])
    return both[: len(half) + 1]


@lru_cache(maxsize=_CACHED)
def _leak(sigma: float) -> float:
    """The weights of a second derivative do not add up to 0, so the values leak in."""
    return ndimage.gaussian_filter1d([1.0], sigma, order=2).item()
