"""The one door to `_zigzag`. The kernels take arrays, and trust them."""

from _zigzag.building.simplices import index_simplices
from _zigzag.building.triangles import count_triangles
from _zigzag.reduction.hilbert import resolve
from _zigzag.structures.interrupt import check_interrupt, watched
from _zigzag.sweeps.routes import sweep_batch
from _zigzag.zigzags.barcode import first_illegal_operation, zigzag_barcode
from _zigzag.zigzags.bisection import bisect_widths
from _zigzag.zigzags.rank import interval_rank

__all__ = [
    "bisect_widths",
    "check_interrupt",
    "count_triangles",
    "first_illegal_operation",
    "index_simplices",
    "interval_rank",
    "resolve",
    "sweep_batch",
    "watched",
    "zigzag_barcode",
]
