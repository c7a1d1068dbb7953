"""This checkout against a commit built from git, by default release 0.2.

Each version does the jobs of release_jobs.py in a process of its own, on the same
core. They take turns, and the measure is the ratio of their best times.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from common import hardware, one_core, print_header, print_row
from release_jobs import JOBS

RELEASE = "a0d9f97"
ROUNDS = 9
SECONDS = 30  # after which a job gets no further round
ROOT = Path(__file__).resolve().parent.parent


def build(revision: str) -> Path:
    git = ["git", "-C", str(ROOT)]
    commit = subprocess.check_output([*git, "rev-parse", revision], text=True).strip()
    target = ROOT / "build" / "commits" / commit
    if not target.exists():
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output([*git, "archive", commit])
            subprocess.run(["tar", "-xC", source], input=archive, check=True)
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
            subprocess.run([*pip, "--target", str(target), source], check=True)
    return target


def start(folder: Path, output: Path, script: str = "release_jobs.py") -> Any:
    worker: Any = subprocess.Popen(
        [sys.executable, ROOT / "benchmarks" / script, output],
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    assert Path(worker.stdout.readline().strip()).parents[1] == folder
    return worker


def time_job(worker: Any, job: str) -> float:
    print(job, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main(revision: str = RELEASE, *words: str) -> None:
    """With words, only the jobs whose names hold one of them."""
    released = build(revision)
    print_header(
        f"Best of up to {ROUNDS} rounds, on one core of: {hardware()}",
        *("job", f"{revision}, ms", "now, ms", "times faster", "largest difference"),
    )
    outputs = [ROOT / "build" / f"{name}.npy" for name in ("before", "now")]
    with one_core(), start(released, outputs[0]) as old, start(ROOT, outputs[1]) as new:
        for job in (j for j in JOBS if any(word in j for word in words or [""])):
            seconds: list[list[float]] = []
            while len(seconds) < ROUNDS and np.sum(seconds) < SECONDS:
                seconds.append([time_job(worker, job) for worker in (old, new)])
            before, now = 1000 * np.min(seconds, axis=0)
            first, second = map(np.load, outputs)
            difference = "other features"
            if first.shape == second.shape:
                difference = f"{np.abs(first - second).max():.1g}"
            times = f"{before:,.0f}", f"{now:,.0f}", f"{before / now:.2f}"
            print_row(job, *times, difference)


if __name__ == "__main__":
    main(*sys.argv[1:])
