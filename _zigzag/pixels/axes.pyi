import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def correlate(
    values: _Floats, weights: _Floats, is_odd: bool, is_mirrored: bool
) -> _Floats: ...
def count_cubes_by_pixel(
    values: _Floats, shapes: NDArray[np.intc]
) -> NDArray[np.uint16]: ...
def rank_cubes(values: _Floats, counts: NDArray[np.uint16], stride: int) -> _Floats: ...
def quantile_steps(
    values: _Floats,
    negates: bool,
    knots: _Floats,
    levels: _Floats,
    thresholds: _Floats,
    codes: NDArray[np.intc],
    n_grids: int,
    relative: float,
    absolute: float,
) -> NDArray[np.uint8] | None: ...
