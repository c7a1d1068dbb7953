"""This checkout against a commit built from git, by default release 0.1.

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

RELEASE = "2a8deac"
ROUNDS = 9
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


def start(folder: Path) -> Any:
    worker: Any = subprocess.Popen(
        [sys.executable, ROOT / "benchmarks" / "release_jobs.py"],
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    assert Path(worker.stdout.readline().strip()).parents[1] == folder
    return worker


def ask(worker: Any, job: str) -> tuple[float, str]:
    """The seconds, and a digest of the result."""
    print(job, file=worker.stdin, flush=True)
    seconds, digest = worker.stdout.readline().split()
    return float(seconds), digest


def main(revision: str = RELEASE) -> None:
    released = build(revision)
    print_header(
        f"Best of {ROUNDS} rounds, on one core of: {hardware()}",
        *("job", f"{revision}, ms", "now, ms", "times faster", "results"),
    )
    with one_core(), start(released) as old, start(ROOT) as new:
        for job in JOBS:
            answers = [ask(worker, job) for _ in range(ROUNDS) for worker in (old, new)]
            seconds, digests = zip(*answers, strict=True)
            before, now = 1000 * np.reshape(seconds, (-1, 2)).min(axis=0)
            results = "identical" if len(set(digests)) == 1 else "DIFFERENT"
            print_row(
                job, f"{before:.0f}", f"{now:.0f}", f"{before / now:.2f}", results
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
