"""How long the work goes on after Ctrl-C, in the middle of one large sample."""

import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import ot  # noqa: F401 - or the signal would land in its import, not in the work
from common import hardware, print_header, print_row

sys.path.append(str(Path(__file__).parent.parent))

from tests.long_work import LONG_WORK


def delay(work: str, n_jobs: int, after: float = 2.0) -> float:
    estimator, sample = LONG_WORK[work]()
    before, pressed = set(threading.enumerate()), time.perf_counter() + after
    threading.Timer(after, signal.raise_signal, [signal.SIGINT]).start()
    with suppress(KeyboardInterrupt):
        estimator.set_params(n_jobs=n_jobs).fit_transform([sample] * n_jobs)
    for thread in set(threading.enumerate()) - before:
        thread.join()
    return time.perf_counter() - pressed


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    print_header(
        f"Seconds until every thread has stopped, on: {hardware()}",
        "n_jobs",
        *LONG_WORK,
    )
    for n_jobs in 1, 2:
        print_row(n_jobs, *(f"{delay(work, n_jobs):.2f}" for work in LONG_WORK))
