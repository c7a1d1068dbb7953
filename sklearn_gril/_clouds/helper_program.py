"""What gudhi's helper processes run.

They run this file alone, to start quickly, so it imports nothing from the package.
"""

import os
import pickle
import runpy
import signal
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

# Whatever came before this line on standard output is not from us.
READY = b"sklearn-gril: gudhi's helper is ready\n"


def alpha_tree(points: Any) -> Any:
    """The values are squared radii."""
    import gudhi

    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.prune_above_filtration(sys.float_info.max)  # a sliver's may overflow
    return tree


def _listen(clouds: "SimpleQueue[Any]") -> None:
    """End with the parent, whose death closes the pipe. gudhi lets threads run."""
    try:
        with os.fdopen(0, "rb") as requests:
            while True:
                clouds.put(pickle.load(requests))
    finally:
        os._exit(0)


def _serve(flatten_tree: Callable[[Any], Any], answers: Any) -> None:
    clouds: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=[clouds], daemon=True).start()
    while True:
        try:
            answer = flatten_tree(alpha_tree(clouds.get()))
        except Exception as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()


def _take_standard_output() -> Any:
    """From here on, nothing else can write to the parent."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    answers.write(READY)
    answers.flush()
    return answers


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what to stop
    channel = _take_standard_output()
    _serve(runpy.run_path(sys.argv[2])["flatten_tree"], channel)
