"""gudhi in a helper process, since a call into it cannot be interrupted."""

import atexit
import os
import pickle
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from subprocess import PIPE, Popen
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._complex import simplex_tree
from .._kernels import check_interrupt
from . import helper_program

# By dimension: the points that gudhi gets through in about half a second even if
# they lie on a sphere or a lattice, where it falls back on exact arithmetic.
_QUICK_POINTS = {1: 30_000, 2: 5_000, 3: 500}
# After a longer task a new start costs little, and gives the memory back.
_SECONDS_TO_RETIRE = 5
_RUN_FILE = "import runpy, sys; runpy.run_path(sys.argv[1], run_name='__main__')"

# By process id, because a fork must not talk to its parent's helpers.
_idle: defaultdict[int, list[Popen[bytes]]] = defaultdict(list)


def interruptible_alpha_complex(points: NDArray[np.float64]) -> simplex_tree.FlatTree:
    if len(points) <= _QUICK_POINTS.get(points.shape[1], 0):
        return simplex_tree.flatten_tree(helper_program.alpha_tree(points))
    helper, started = _take_helper(), time.monotonic()
    with ThreadPoolExecutor(1) as courier:
        try:
            request = courier.submit(_ask, helper, points)
            while not wait([request], timeout=0.05).done:
                check_interrupt()
            tree = request.result()
        except BaseException:
            _dismiss(helper)
            raise
    if time.monotonic() - started < _SECONDS_TO_RETIRE:
        _idle[os.getpid()].append(helper)
    else:
        _dismiss(helper)
    return tree


def _take_helper() -> Popen[bytes]:
    with suppress(IndexError):
        while (helper := _idle[os.getpid()].pop()).poll() is not None:
            _dismiss(helper)
        return helper
    return Popen(
        [
            sys.executable,
            "-c",
            _RUN_FILE,
            helper_program.__file__,
            simplex_tree.__file__,
        ],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=PIPE,
        stdout=PIPE,
    )


def _ask(helper: Any, points: NDArray[np.float64]) -> simplex_tree.FlatTree:
    try:
        pickle.dump(points, helper.stdin)
        helper.stdin.flush()
        answer = pickle.load(helper.stdout)
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        raise RuntimeError(
            f"gudhi's process ended without an answer on {len(points):,} points. It "
            "may have run out of memory: use fewer points or dimensions."
        ) from error
    if isinstance(answer, Exception):
        raise answer
    return answer


def _dismiss(helper: Popen[bytes]) -> None:
    with suppress(OSError), helper:  # closes the pipes, and waits
        helper.kill()


@atexit.register
def _dismiss_idle() -> None:
    for helper in _idle.pop(os.getpid(), []):
        _dismiss(helper)
