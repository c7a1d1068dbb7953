"""The helper processes in which gudhi can be interrupted."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from sklearn_gril import AlphaBifiltration
from sklearn_gril._clouds import helper_pool

pytest.importorskip("gudhi")

CLOUDS = np.random.default_rng(0).random((8, 20, 4))


def build(clouds=CLOUDS, **params):
    return AlphaBifiltration(**params).fit_transform(clouds)


def idle():
    return list(helper_pool._idle)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    helper_pool._dismiss_idle()
    monkeypatch.setattr(helper_pool, "_SECONDS_TO_RETIRE", np.inf)


@pytest.fixture
def expected(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "frozen", True, raising=False)
        built_here = build()
    assert not idle()
    return built_here


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_helper_a_thread_builds_the_same_complexes(n_jobs, expected):
    assert build(n_jobs=n_jobs) == expected
    assert 1 <= len(idle()) <= n_jobs


def test_a_helper_that_died_while_idle_is_replaced(expected):
    build()
    (helper,) = idle()
    helper.kill()
    helper.wait()
    assert build() == expected


def test_a_helper_that_dies_at_work_is_an_error(monkeypatch):
    fatal = "import gudhi, os; gudhi.AlphaComplex = lambda points: os._exit(1); "
    monkeypatch.setattr(helper_pool, "_RUN_FILE", fatal + helper_pool._RUN_FILE)
    with pytest.raises(RuntimeError, match="without an answer on 20 points"):
        build()
    monkeypatch.setattr(helper_pool, "_RUN_FILE", "pass")
    with pytest.raises(RuntimeError, match="ended as it started"):
        build()
    assert not idle()


def test_nothing_else_writes_to_the_parent(monkeypatch, expected):
    noisy = (
        "import gudhi, os; os.write(1, b'early'); theirs = gudhi.AlphaComplex; "
        "gudhi.AlphaComplex = lambda **k: os.write(1, b'late') and theirs(**k); "
    )
    monkeypatch.setattr(helper_pool, "_RUN_FILE", noisy + helper_pool._RUN_FILE)
    assert build() == expected


def test_an_exception_keeps_its_type(monkeypatch):
    starved = "import gudhi; gudhi.AlphaComplex = lambda points: bytes(2**62); "
    monkeypatch.setattr(helper_pool, "_RUN_FILE", starved + helper_pool._RUN_FILE)
    with pytest.raises(MemoryError):
        build()


def test_a_helper_retires_after_a_long_task(monkeypatch, expected):
    monkeypatch.setattr(helper_pool, "_SECONDS_TO_RETIRE", 0)
    assert build(CLOUDS[:1])[0].simplices == expected[0].simplices
    assert not idle()


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_forks_have_their_own_helpers(expected):
    build()
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        assert list(pool.map(build, [CLOUDS] * 2)) == [expected] * 2
    assert build() == expected


@pytest.mark.parametrize("ending", ["", "import os; os._exit(0)"])
def test_no_helper_outlives_the_program(ending):
    script = "import numpy, sklearn_gril; cloud = numpy.tri(5, 4, -1)\n"
    script += "sklearn_gril.AlphaBifiltration().fit([cloud])\n"
    script += "assert sklearn_gril._clouds.helper_pool._idle\n" + ending
    # A helper shares this standard error, so `run` returns only once it has gone.
    result = subprocess.run(
        [sys.executable, "-W", "error::ResourceWarning", "-c", script],
        capture_output=True,
        timeout=120,
    )
    assert (result.returncode, result.stderr) == (0, b"")
