"""Programs and folders in which gudhi's helper process must work, and end."""

import os
import select
import signal
import subprocess
import sys

import pytest

pytest.importorskip("gudhi")

# Clouds in four dimensions always go to the helper.
PROLOGUE = """
import os, sys, threading, time
import gudhi, numpy as np
from sklearn_gril import AlphaBifiltration
def build():
    print("built", AlphaBifiltration().fit_transform([np.tri(5, 4, -1)])[0].n_simplices)
"""


def check(script, **options):
    result = subprocess.run(
        [sys.executable, "-c", PROLOGUE + script],
        capture_output=True,
        text=True,
        timeout=120,
        **options,
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout.endswith("built 31\n"), result.stderr


def test_a_sitecustomize_that_prints(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', flush=True)")
    path = os.pathsep.join([str(tmp_path), *os.environ.get("PYTHONPATH", "").split()])
    check("build()", env=os.environ | {"PYTHONPATH": path})


def test_the_users_own_modules_in_the_working_folder(tmp_path):
    for name in "signal", "gudhi", "pickle", "numpy", "runpy":
        (tmp_path / f"{name}.py").write_text("open('ran', 'w'); raise SystemExit")
    folder = repr(str(tmp_path))
    check(f"os.chdir({folder}); sys.path.insert(0, {folder}); build()")
    assert not (tmp_path / "ran").exists()


def test_a_program_that_cannot_start_another():
    check("""
python = sys.executable
for sys.executable in "", None, os.path.join(sys.prefix, "gone"):
    build()
import subprocess
sys.executable, sys.frozen, subprocess.Popen.__init__ = python, True, None
build()
""")


def test_a_thread_that_outlives_the_main_one():
    check("threading.Thread(target=lambda: (time.sleep(0.5), build())).start()")


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and process groups")
@pytest.mark.parametrize(
    ("ending", "fork"),
    [("SIGTERM", ""), ("SIGKILL", "os.fork() or (os.close(2), time.sleep(60))")],
)
def test_a_busy_helper_ends_with_its_parent(ending, fork):
    script = f"""
build()
cloud = np.random.default_rng(0).random((500, 6))
threading.Thread(target=AlphaBifiltration().fit, args=[[cloud]]).start()
time.sleep(1)
{fork}
os.kill(os.getpid(), {getattr(signal, ending):d})
"""
    with subprocess.Popen(
        [sys.executable, "-W", "ignore", "-c", PROLOGUE + script],
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as parent:
        try:
            assert parent.wait(120) == -getattr(signal, ending)
            # The helper shares this pipe, and its cloud would take minutes.
            assert select.select([parent.stderr], [], [], 30)[0]
            assert parent.stderr.read() == b""
        finally:
            subprocess.run(
                ["kill", "-KILL", "--", f"-{parent.pid}"], capture_output=True
            )
