"""Small clouds, most of them far from general position."""

from itertools import product

import numpy as np


def _turned(points, dimension, rng):
    return (
        points @ np.linalg.qr(rng.normal(size=(dimension,) * 2))[0][: points.shape[1]]
    )


def _circle(n_points):
    angles = 2 * np.pi * np.arange(n_points) / n_points
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _some(points, n_points, rng):
    return rng.permutation(np.array(list(points), dtype=float))[:n_points]


OCTAHEDRON = np.vstack([np.eye(3), -np.eye(3)])
SHAPES = {
    "line": lambda rng: rng.integers(9, size=(7, 1)) / 4,
    "slanted line": lambda rng: rng.integers(9, size=(7, 1)) * [[0.125, 0.25]],
    "nearly a line": lambda rng: _turned(2 * rng.random((7, 1)), 2, rng),
    "plane": lambda rng: 2 * rng.random((9, 2)),
    "lattice": lambda rng: _some(product(range(3), range(4)), 9, rng),
    "turned lattice": lambda rng: _turned(
        _some(product(range(3), repeat=2), 8, rng), 2, rng
    ),
    "circle": lambda rng: np.vstack([_circle(8), [0, 0]]),
    "repeats": lambda rng: _circle(5)[rng.permutation(9) % 5],
    "circle in space": lambda rng: _turned(_circle(7), 3, rng).astype(np.float32),
    "space": lambda rng: 2 * rng.random((8, 3)),
    "cube": lambda rng: 1.6 * np.array([*product(range(2), repeat=3), [0.5] * 3]),
    "octahedron": lambda rng: 1.5 * np.vstack([OCTAHEDRON, rng.normal(0, 0.3, (2, 3))]),
    "lattice in space": lambda rng: _some(
        product(range(3), range(2), range(2)), 9, rng
    ),
}


def marked(shape, rng):
    """Points, and marks with or without ties. Those near the middle come late."""
    points = SHAPES[shape](rng).astype(float)
    marks = rng.random(len(points))
    marks += np.linalg.norm(points - points.mean(axis=0), axis=1) < 0.5
    return points, np.round(2 * marks) / 2 if rng.random() < 0.5 else marks


def two_holes():
    """Points of the unit torus. The larger hole takes the place of the outside."""
    points = np.random.default_rng(0).random((600, 2))
    for middle, radius in ((0, 0), 0.2), ((0.5, 0.5), 0.25):
        points = points[np.hypot(*((points - middle + 0.5) % 1 - 0.5).T) > radius]
    return points
