"""What the benchmarks share. Data sets come from $SKLEARN_GRIL_DATA, or are fetched."""

import os
import platform
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import CDLL
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from sklearn_gril import set_cache_limit
from sklearn_gril.datasets import make_hourglass

GRAPH_SETS = ["MUTAG", "PROTEINS", "DHFR", "COX2", "IMDB-BINARY"]


def hourglass_split(seed: int) -> tuple[Any, dict[str, Any]]:
    """Half of HourGlass[21,30] to train; the other half and two more sizes to test."""
    return make_hourglass(200, (21, 30), 4 * seed), {
        "[21,30]": make_hourglass(200, (21, 30), 4 * seed + 1),
        "[10,20]": make_hourglass(400, (10, 20), 4 * seed + 2),
        "[31,40]": make_hourglass(400, (31, 40), 4 * seed + 3),
    }


def marked_ring(n_points: int, dimension: int, seed: int) -> tuple[Any, Any]:
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2 * np.pi, n_points)
    points = rng.normal(0, 0.25 / dimension**0.5, (n_points, dimension))
    points[:, :2] += np.column_stack([np.cos(angles), np.sin(angles)])
    return points, rng.random(n_points)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search("model name.*: (.*)", info.read_text() if info.exists() else "")
    processor = found[1] if found else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


@contextmanager
def one_core() -> Iterator[None]:
    """Limit thread pools and, where the system allows it, pin the process."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    with threadpool_limits(1):
        if cores:
            os.sched_setaffinity(0, {min(cores)})
        try:
            yield
        finally:
            if cores:
                os.sched_setaffinity(0, cores)


def empty_cache() -> None:
    set_cache_limit(set_cache_limit(0))


def take_turns(*contenders: Callable[[], Any], rounds: int) -> NDArray[np.float64]:
    """Seconds by (round, contender). They take turns, since machines drift.

    Each turn starts with an empty cache.
    """
    times = np.empty((rounds, len(contenders)))
    for lap, i in np.ndindex(times.shape):
        empty_cache()
        start = time.perf_counter()
        contenders[i]()
        times[lap, i] = time.perf_counter() - start
    return times


def race(*contenders: Callable[[], Any], rounds: int = 5) -> list[float]:
    """The best time of each, in seconds."""
    return take_turns(*contenders, rounds=rounds).min(axis=0).tolist()


def resident_megabytes(field: str = "VmRSS") -> float:
    """The process's memory now, or with "VmHWM" at its peak. Linux only."""
    text = Path("/proc/self/status").read_text()
    return int(text.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def peak_megabytes(function: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and how far the call raised the resident memory."""
    CDLL(None).malloc_trim(0)  # or the call would reuse what was freed before it
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = resident_megabytes()
    result = function()
    return result, resident_megabytes("VmHWM") - before


def print_row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    print_row(*cells)
    print("|" + "---|" * len(cells))
