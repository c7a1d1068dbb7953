"""gudhi in a helper process, since a call into it cannot be interrupted.

The pools of multiprocessing and loky will not do: their workers import from the
working folder, and finish their task when the parent is killed.
"""

import _thread
import atexit
import os
import pickle
import sys
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from subprocess import PIPE, Popen
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._complex import simplex_tree
from .._complex.simplex_tree import FlatTree
from .._kernels import check_interrupt
from . import helper_program

# After a longer task a new start costs little, and gives the memory back.
_SECONDS_TO_RETIRE = 5
# The standard library comes first, and the working folder, "", not at all.
_SET_PATH = "import sys; sys.path[:] = [*filter(None, sys.path), *sys.argv[3:]]; "
_RUN_FILE = "import runpy; runpy.run_path(sys.argv[1], run_name='__main__')"


class _Helper(Popen[bytes]):
    is_ready = False


_helpers: set[_Helper] = set()
_idle: list[_Helper] = []


def interruptible_alpha_complex(points: NDArray[np.float64]) -> FlatTree:
    helper = _take_helper(_import_gudhi())
    if helper is None:
        return simplex_tree.flatten_tree(helper_program.alpha_tree(points))
    started = time.monotonic()
    try:
        tree = _ask_interruptibly(helper, points)
    except BaseException:
        _dismiss(helper)
        raise
    if time.monotonic() - started < _SECONDS_TO_RETIRE:
        _idle.append(helper)
    else:
        _dismiss(helper)
    return tree


def _import_gudhi() -> Any:
    try:
        return import_module("gudhi")
    except ImportError as error:
        raise ImportError(
            "An alpha complex needs gudhi beyond three dimensions, or for coordinates "
            "of wildly different sizes: run `pip install gudhi`. sklearn-gril is "
            "installed without it where it may have no wheel, as on macOS, on ARM and "
            "on very new Pythons. If pip finds none, try conda-forge's gudhi, an older "
            "Python or a Rips complex."
        ) from error


def _take_helper(gudhi: Any) -> _Helper | None:
    """None if this program cannot start another Python."""
    with suppress(IndexError):
        while (helper := _idle.pop()).poll() is not None:
            _dismiss(helper)
        return helper
    if not sys.executable or getattr(sys, "frozen", False):
        return None
    files = helper_program.__file__, simplex_tree.__file__
    # -S leaves out the site's hooks, such as sitecustomize.py.
    command = [sys.executable, "-S", "-c", _SET_PATH + _RUN_FILE, *files]
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    try:
        helper = _Helper(
            command + _library_folders(gudhi), env=environment, stdin=PIPE, stdout=PIPE
        )
    except OSError:
        return None
    _helpers.add(helper)
    return helper


def _library_folders(gudhi: Any) -> list[str]:
    """Where our NumPy and gudhi came from, and no folder of the user's own files."""
    homes = [os.path.dirname(module.__path__[0]) for module in (np, gudhi)]
    script = os.path.realpath(sys.argv[0] if sys.argv else "")
    own = {os.path.realpath(os.curdir), os.path.dirname(script)}
    return [
        folder
        for folder in map(str, sys.path)
        if folder in homes
        or (os.path.isabs(folder) and os.path.realpath(folder) not in own)
    ] + homes


def _ask_interruptibly(helper: Any, points: NDArray[np.float64]) -> FlatTree:
    """Ask in a bare thread, and wait on a bare lock.

    Executors refuse work once the main thread has ended. `Thread.start` and futures
    wait on a `Condition`, inside which Ctrl-C can turn into a RuntimeError.
    """
    request: Future[FlatTree] = Future()
    at_work = threading.Lock()
    at_work.acquire()

    def ask() -> None:
        try:
            request.set_result(_ask(helper, points))
        except Exception as error:
            request.set_exception(error)
        at_work.release()

    try:
        _thread.start_new_thread(ask, ())
    except RuntimeError:  # some Pythons refuse that too, but then no Ctrl-C can come
        ask()
    while not at_work.acquire(timeout=0.05):
        check_interrupt()
    return request.result()


def _ask(helper: Any, points: NDArray[np.float64]) -> FlatTree:
    try:
        while not helper.is_ready:
            line = helper.stdout.readline()
            if not line:
                raise RuntimeError(
                    f"gudhi's process, {sys.executable}, ended as it started. Its own "
                    "error, if any, is on standard error."
                )
            helper.is_ready = line.endswith(helper_program.READY)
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


def _dismiss(helper: _Helper) -> None:
    _helpers.discard(helper)
    with suppress(OSError), helper:  # closes the pipes, and waits
        helper.kill()


@atexit.register
def _dismiss_idle() -> None:
    while _idle:
        _dismiss(_idle.pop())


def _disown() -> None:
    """A fork must neither talk to its parent's helpers nor keep them alive."""
    with open(os.devnull, "r+b") as nowhere:
        for helper in _helpers:
            for pipe in filter(None, (helper.stdin, helper.stdout)):
                os.dup2(nowhere.fileno(), pipe.fileno(), inheritable=False)
    _idle.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown)
