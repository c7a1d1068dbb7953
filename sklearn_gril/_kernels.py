"""The one door to `_zigzag`. The kernels take arrays, and trust them."""

from _zigzag.building.alpha import (
    delaunay_simplices,
    spanning_points,
    squared_alpha_radii,
    torus_simplices,
)
from _zigzag.building.chebyshev import fill_squared_series
from _zigzag.building.delaunay import enclosing_radii, function_delaunay
from _zigzag.building.distinct import distinct_by_list
from _zigzag.building.flag import list_cliques, rank_edges, remove_dominated_edges
from _zigzag.building.lenses import list_rips_triangles
from _zigzag.building.rips import remove_dominated_rips_edges
from _zigzag.building.search import (
    harmonic_closeness,
    nearest_distances,
    split_components,
)
from _zigzag.building.simplices import index_simplices, on_simplices
from _zigzag.building.triangles import count_triangles
from _zigzag.cycles.witness import lasting_cycles
from _zigzag.pixels.axes import (
    correlate,
    count_cubes_by_pixel,
    quantile_steps,
    rank_cubes,
)
from _zigzag.pixels.counts import count_cubes_by_bin, write_counts
from _zigzag.pixels.routes import sweep_pixels
from _zigzag.pixels.witness import pixel_cycles, share_among_pixels
from _zigzag.reduction.hilbert import resolve
from _zigzag.reduction.reusable import Reductions
from _zigzag.structures.interrupt import check_interrupt, watched
from _zigzag.sweeps.routes import sweep_batch
from _zigzag.zigzags.barcode import first_illegal_operation, zigzag_barcode
from _zigzag.zigzags.bisection import bisect_widths
from _zigzag.zigzags.rank import interval_rank

__all__ = [
    "Reductions",
    "bisect_widths",
    "check_interrupt",
    "correlate",
    "count_cubes_by_bin",
    "count_cubes_by_pixel",
    "count_triangles",
    "delaunay_simplices",
    "distinct_by_list",
    "enclosing_radii",
    "fill_squared_series",
    "first_illegal_operation",
    "function_delaunay",
    "harmonic_closeness",
    "index_simplices",
    "interval_rank",
    "lasting_cycles",
    "list_cliques",
    "list_rips_triangles",
    "nearest_distances",
    "on_simplices",
    "pixel_cycles",
    "quantile_steps",
    "rank_cubes",
    "rank_edges",
    "remove_dominated_edges",
    "remove_dominated_rips_edges",
    "resolve",
    "share_among_pixels",
    "spanning_points",
    "split_components",
    "squared_alpha_radii",
    "sweep_batch",
    "sweep_pixels",
    "torus_simplices",
    "watched",
    "write_counts",
    "zigzag_barcode",
]
