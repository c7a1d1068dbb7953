"""What the checks of a sample's form add to `transform` of small samples.

The measure is the time of this checkout over that of release 0.2, which has no such
checks. Each runs in a process of its own, on the same core. They take turns, and the
ratio is the median over the rounds. The samples come in one call, and then one a call.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from against_release import ROOT, build, start, time_job
from common import hardware, one_core, print_header, print_row
from release_jobs import Job, serve

import sklearn_gril as sg
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.descriptors import NodeAttribute

RELEASE, ROUNDS = "a0d9f97", 41
RNG = np.random.default_rng(0)
GRAPHS = make_hourglass(200, (8, 12), random_state=0)[0]
SAMPLES: dict[str, Any] = {
    "series of 50 steps": RNG.normal(size=(200, 50)),
    "3 channels of 50 steps": RNG.normal(size=(200, 3, 50)),
    "8 x 8 images": RNG.integers(256, size=(200, 8, 8), dtype=np.uint8),
    "arrays of 30 points": RNG.random((200, 30, 2)),
    "tables of 30 points": [
        pd.DataFrame(RNG.random((30, 2)), columns=["u", "v"]).assign(kind="T")
        for _ in range(50)
    ],
    "graphs of 20 nodes": GRAPHS,
    "their bifiltrations": sg.GraphBifiltration().fit_transform(GRAPHS),
}
CASES: list[tuple[Any, str]] = [
    (sg.TimeSeriesGRIL(), "series of 50 steps"),
    (sg.ImageGRIL(), "8 x 8 images"),
    (sg.CloudGRIL(), "arrays of 30 points"),
    (sg.CloudGRIL(), "tables of 30 points"),
    (sg.GraphGRIL(node_attributes="order"), "graphs of 20 nodes"),
    (sg.TimeSeriesBifiltration(), "series of 50 steps"),
    (sg.TimeSeriesBifiltration(), "3 channels of 50 steps"),
    (sg.ImageBifiltration(), "8 x 8 images"),
    (sg.AlphaBifiltration(), "arrays of 30 points"),
    (sg.AlphaBifiltration(), "tables of 30 points"),
    (sg.GraphBifiltration(), "graphs of 20 nodes"),
    (sg.GraphBifiltration(NodeAttribute("order")), "graphs of 20 nodes"),
    (sg.BifiltrationScaler(), "their bifiltrations"),
    (sg.GRILVectorizer(), "their bifiltrations"),
]


def transforming(estimator: Any, name: str, is_one_a_call: bool) -> Job:
    is_recipe = type(estimator).__name__.endswith("GRIL")
    X = SAMPLES[name][: 20 if is_recipe else None]
    calls = [[sample] for sample in X[:50]] if is_one_a_call else [X]
    estimator.fit(X)
    return lambda: sum(len(estimator.transform(call)) for call in calls)


JOBS = {
    f"{i} {is_one_a_call}": partial(transforming, *case, is_one_a_call)
    for i, case in enumerate(CASES)
    for is_one_a_call in (False, True)
}


def main() -> None:
    print_header(
        f"Time over that of {RELEASE}, on one core of: {hardware()}",
        *("transformer", "samples", "in one call", "one a call"),
    )
    output, script = ROOT / "build" / "count.npy", "check_cost.py"
    with (
        one_core(),
        start(build(RELEASE), output, script) as old,
        start(ROOT, output, script) as new,
    ):
        for i, (estimator, name) in enumerate(CASES):
            ratios = [
                np.median([time_job(new, j) / time_job(old, j) for j in [job] * ROUNDS])
                for job in (f"{i} False", f"{i} True")
            ]
            print_row(f"`{estimator}`", name, *(f"{ratio:.2f}" for ratio in ratios))


if __name__ == "__main__":
    serve(JOBS) if sys.argv[1:] else main()
