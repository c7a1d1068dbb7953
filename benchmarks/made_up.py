"""Generated samples whose classes differ in a number of pieces, loops or voids.

Their size varies at random, so that it tells little. Each function takes a class, 0 or
1, and a generator.
"""

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial.transform import Rotation

_Floats = NDArray[np.float64]


def _bends(shape: tuple[int, ...], size: float, rng: Any) -> _Floats:
    """Smooth shifts of each pixel, of about that size along each axis."""
    noise = rng.normal(size=(len(shape), *shape))
    shifts = ndimage.gaussian_filter(noise, [0] + [4] * len(shape))
    return size * shifts / shifts.std()


def bent(image: _Floats, rng: Any) -> _Floats:
    places = np.indices(image.shape) + _bends(image.shape, 2, rng)
    return ndimage.map_coordinates(image, places, float, order=1)


def turned(image: _Floats, rng: Any) -> _Floats:
    return ndimage.rotate(image / 1, rng.uniform(0, 360), reshape=False, order=1)


def _apart(n: int, low: float, high: float, gap: float, rng: Any) -> _Floats:
    """Points in a square, at least that far from each other."""
    while True:  # the first few may leave no room
        points = np.empty((0, 2))
        for new in rng.uniform(low, high, (100, 2)):
            if (np.linalg.norm(points - new, axis=1) > gap).all():
                points = np.vstack([points, new])
            if len(points) == n:
                return points


def _photographed(shape: NDArray[np.bool_], rng: Any) -> _Floats:
    return ndimage.gaussian_filter(shape / 1, 0.7) + rng.normal(0, 0.1, shape.shape)


def _distances(middles: _Floats, rng: Any) -> tuple[_Floats, _Floats]:
    """And the angles, from each middle to the pixels of a bent image of 48 x 48."""
    places = np.indices((48, 48)) + _bends((48, 48), 1, rng)
    down, right = np.moveaxis(places - middles[:, :, None, None], 1, 0)
    return np.hypot(down, right), np.arctan2(down, right)


def blobs(label: int, rng: Any) -> _Floats:
    """5 or 6 of them."""
    distances, _ = _distances(_apart(5 + label, 6, 42, 13, rng), rng)
    shares = rng.dirichlet(np.full(len(distances), 8))
    radii = np.sqrt(rng.uniform(120, 320) * shares / np.pi)
    return _photographed((distances < radii[:, None, None]).any(axis=0), rng)


def rings(label: int, rng: Any) -> _Floats:
    """Three arcs, of which one is closed or none is."""
    distances, angles = _distances(_apart(3, 9, 39, 18, rng), rng)
    radii, gaps = rng.uniform(4, 7, (3, 1, 1)), rng.uniform(3, 6, (3, 1, 1))
    gaps[0] *= label
    along = (angles + rng.uniform(0, 7, (3, 1, 1))) % (2 * np.pi) * radii
    is_on = (np.abs(distances - radii) < 1.2) & (along >= gaps)
    return _photographed(is_on.any(axis=0), rng)


def _voxels(rng: Any) -> _Floats:
    """Their places in a bent and turned volume of 20^3, from near its middle."""
    places = np.indices((20,) * 3) - 9.5 + _bends((20,) * 3, 0.7, rng)
    turn = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    return np.einsum("ij,j...->i...", turn, places)


def shell(label: int, rng: Any) -> _Floats:
    """It has a pit that goes half way through its wall, or a hole."""
    x, y, z = _voxels(rng)
    radius, wall = rng.uniform(4, 6), rng.uniform(1.3, 2)
    height = np.sqrt(x**2 + y**2 + z**2) - radius
    is_bored = (np.hypot(x, y) < rng.uniform(1.3, 2.2)) & (z > 0)
    is_bored &= height > (-wall if label else 0.3)
    return _photographed((np.abs(height) < wall) & ~is_bored, rng)


def tube(label: int, rng: Any) -> _Floats:
    """A ring, which is closed or has a gap."""
    x, y, z = _voxels(rng)
    is_on = np.hypot(np.hypot(x, y) - rng.uniform(4, 7), z) < rng.uniform(1.3, 2.2)
    is_cut = (np.abs(y) < label * rng.uniform(1, 2)) & (x > 0)
    return _photographed(is_on & ~is_cut, rng)


def clusters(label: int, rng: Any) -> _Floats:
    """5 or 6 of them, among scattered points."""
    middles, n = _apart(5 + label, 0.1, 0.9, 0.25, rng), rng.integers(150, 300)
    points = rng.choice(middles, n) + rng.normal(0, rng.uniform(0.02, 0.04), (n, 2))
    return np.vstack([points, rng.random((n // 5, 2))])


def circles(label: int, rng: Any) -> _Floats:
    """Three arcs among scattered points, of which one is closed or none is."""
    middles, n = _apart(3, 0.2, 0.8, 0.35, rng), rng.integers(200, 400)
    gaps, own = rng.uniform(0.8, 1.4, 3) * [label, 1, 1], rng.integers(3, size=n)
    angles = rng.uniform(0, 7, 3)[own] + rng.uniform(gaps[own], 2 * np.pi)
    radii = rng.uniform(0.1, 0.15, 3)[own] + rng.normal(0, 0.008, n)
    points = middles[own] + (radii * [np.cos(angles), np.sin(angles)]).T
    return np.vstack([points, rng.random((n // 10, 2))])


def communities(label: int, rng: Any) -> Any:
    """3 or 4 of them, in which a node has about 6 neighbours."""
    sizes = 8 + rng.multinomial(
        rng.integers(30, 70), np.full(3 + label, 1 / (3 + label))
    )
    chances = np.where(np.eye(len(sizes)), 6 / (sizes - 1), 0.4 / sizes.sum())
    graph = nx.stochastic_block_model(sizes, chances, seed=int(rng.integers(2**31)))
    return nx.Graph(graph.edges)


def frame(label: int, rng: Any) -> _Floats:
    """Points along a square, or along an oblong of the same perimeter."""
    width, height = (1.2, 0.8) if label else (1, 1)
    along, corners = (
        rng.uniform(0, 4, 200),
        np.cumsum([0, width, height, width, height]),
    )
    sides = [0, width, width, 0, 0], [0, 0, height, height, 0]
    points = np.column_stack([np.interp(along, corners, own) for own in sides])
    return points + rng.normal(0, 0.01, points.shape)
