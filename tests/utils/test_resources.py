"""Ctrl-C and running out of memory. benchmarks/interrupt.py times the first."""

import signal
import subprocess
import sys
import threading
import time
from collections import defaultdict

import pytest

from sklearn_gril._utils import batches

from ..long_work import LONG_WORK

pytestmark = pytest.mark.slow

# Far more than stopping should take.
PATIENCE = 15


@pytest.fixture
def ctrl_c():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(scope="module", params=LONG_WORK)
def work(request):
    return LONG_WORK[request.param]()


@pytest.mark.filterwarnings("ignore:.*may take about")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_the_middle_of_one_sample(work, n_jobs, ctrl_c, monkeypatch):
    """Ctrl-C comes only while every thread is seen at work, and none may finish."""
    pytest.importorskip("ot")  # so that the signal does not land in its import
    checks, pressed, finished = defaultdict(list), [], []
    run_watching, only_once = batches._run_watching, threading.Lock()

    def is_set(flag):
        checks[threading.get_ident()].append(time.monotonic())
        busy = [t for t in list(checks.values()) if t[4:] and t[-1] - t[0] > 0.5]
        if len(busy) == n_jobs and only_once.acquire(blocking=False):
            pressed.append(time.monotonic())
            ctrl_c()
        return threading.Event.is_set(flag)

    def run_and_note(*arguments):
        finished.append(run_watching(*arguments))
        return finished[-1]

    estimator, sample = work
    monkeypatch.setattr(batches._StopFlag, "is_set", is_set)
    monkeypatch.setattr(batches, "_run_watching", run_and_note)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        estimator.set_params(n_jobs=n_jobs).fit_transform([sample] * n_jobs)
    for thread in set(threading.enumerate()) - before:
        thread.join(PATIENCE)
    assert time.monotonic() < pressed[0] + PATIENCE
    assert not finished


OUT_OF_MEMORY = """
import resource, traceback
import numpy as np
from sklearn_gril import *

rng = np.random.default_rng(0)
graph = Graph(300_000, rng.integers(300_000, size=(600_000, 2)))
noise = lambda graph: rng.random(graph.n_nodes)
X = GraphBifiltration(noise, noise).fit_transform([graph])
gril = GRILVectorizer(n_centers=2, {params}).fit(X)
small = [Bifiltration([[0]], [[0, 0]])]
expected = gril.transform(small)
in_kernel = megabytes = 0
while in_kernel < 3 and megabytes < 150:
    megabytes += 5
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, -1))
    try:
        gril.transform(X)
    except MemoryError as error:
        in_kernel += "_zigzag" in traceback.extract_tb(error.__traceback__)[-1].filename
    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
    assert (gril.transform(small) == expected).all()
print(in_kernel)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's memory limit")
@pytest.mark.parametrize(
    "params", ["", "grid_resolution=None, ell=3", "algorithm='zigzag'"]
)
def test_running_out_of_memory_in_a_kernel(params):
    script = OUT_OF_MEMORY.format(params=params)
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert int(result.stdout) == 3
