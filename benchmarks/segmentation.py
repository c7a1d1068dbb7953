"""One U-Net trained with and without topological losses, on membranes and on vessels.

The files are read from the folder above $SKLEARN_GRIL_DATA. Name "membranes", "retina"
or "time" to run only that part. The rivals need the package topolosses. $SCORES works
as in accuracy.py.
"""

import copy
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from common import hardware, one_core, print_header, print_row, take_turns
from joblib import Memory, Parallel, delayed
from topolosses.losses import BettiMatchingLoss, CLDiceLoss
from torch import Tensor
from unet import (
    FIRST_STEPS,
    LAST_STEPS,
    Loss,
    UNet,
    draw_patches,
    read_sections,
    score,
    train,
)

from sklearn_gril.torch import GRILLoss

FOLDER = Path(os.environ.get("SKLEARN_GRIL_DATA", ".")).parent
CACHE = Memory(os.environ.get("SCORES"), verbose=0)
COLUMNS = "Dice", "Betti error by sides", "by corners", "VOI"


class Split(NamedTuple):
    name: str
    trained: range
    scored: range
    n_seeds: int


# For each set: the search for weights, the test, and the column of its own Betti error.
SETS = {
    "membranes": (
        Split("membranes", range(16), range(16, 20), 2),
        Split("membranes", range(20), range(22, 30), 3),
        1,
    ),
    "retina": (
        Split("retina", range(20, 36), range(36, 40), 2),
        Split("retina", range(20, 40), range(20), 3),
        2,
    ),
}
_ALONE = {"use_base_loss": False, "include_background": True}
_MATCHING = BettiMatchingLoss(**_ALONE)
LOSSES: dict[str, tuple[Loss, tuple[float, ...]]] = {
    "GRILLoss()": (GRILLoss(), (0.03, 0.1, 0.3, 1.0)),
    "GRILLoss(connectivity=1)": (GRILLoss(connectivity=1), (0.03, 0.1, 0.3, 1.0)),
    "clDice": (CLDiceLoss(**_ALONE), (0.1, 0.3, 1.0, 3.0)),
    "Betti matching, by sides": (_MATCHING, (0.01, 0.03, 0.1, 0.3)),
    # If the background joins by sides, the structure joins by corners.
    "Betti matching, by corners": (
        lambda found, true: _MATCHING(1 - found, 1 - true),
        (0.01, 0.03, 0.1, 0.3),
    ),
}
Run = tuple[str, float]  # a loss and its weight
PLAIN, RECOMMENDED = ("none", 0.0), ("GRILLoss()", 0.1)


def loss_of(name: str) -> Loss | None:
    return LOSSES[name][0] if name in LOSSES else None


def sections_of(name: str, which: range) -> Tensor:
    return read_sections(FOLDER / f"{name}.npz")[which]


@CACHE.cache
def first_stage(name: str, trained: range, seed: int) -> UNet:
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    network = UNet()
    train(network, sections_of(name, trained), seed, FIRST_STEPS)
    return network


@CACHE.cache(ignore=["network"])
def last_stage(
    network: UNet, name: str, trained: range, scored: range, seed: int, run: Run
) -> Any:
    torch.set_num_threads(1)
    network, (loss, weight) = copy.deepcopy(network), run
    train(network, sections_of(name, trained), seed, LAST_STEPS, loss_of(loss), weight)
    return score(network, sections_of(name, scored))


def compare(split: Split, runs: list[Run]) -> dict[Run, Any]:
    """Print a table, and return the mean scores."""
    (name, trained, scored, n_seeds), parallel = split, Parallel(-1)
    networks = parallel(delayed(first_stage)(name, trained, i) for i in range(n_seeds))
    scores = parallel(
        delayed(last_stage)(network, name, trained, scored, seed, run)
        for run in runs
        for seed, network in enumerate(networks)
    )
    by_run = dict(zip(runs, np.reshape(scores, (len(runs), n_seeds, -1)), strict=True))
    title = f"{name} {scored}: the mean and the standard deviation over the seeds"
    print_header(title, "loss", "weight", *COLUMNS)
    for run, own in by_run.items():
        print_row(*run, *(f"{c.mean():.2f} ± {c.std(ddof=1):.2f}" for c in own.T))
    return {run: own.mean(axis=0) for run, own in by_run.items()}


def scores(name: str) -> None:
    """The weight with the least Betti error wins, if it costs under 0.5 of Dice."""
    search, test, column = SETS[name]
    runs = [(loss, w) for loss, (_, weights) in LOSSES.items() for w in weights]
    found = compare(search, [PLAIN, *runs])

    def badness(run: Run) -> tuple[float, float]:
        return max(found[PLAIN][0] - found[run][0], 0.5), found[run][column]

    chosen = [min((r for r in runs if r[0] == loss), key=badness) for loss in LOSSES]
    compare(test, list(dict.fromkeys([PLAIN, RECOMMENDED, *chosen])))


def forward_and_backward(loss: Loss, probabilities: Tensor, masks: Tensor) -> None:
    loss(probabilities.clone().requires_grad_(), masks).backward()


def time() -> None:
    """Of a trained network, since a loss's time depends on what it is given."""
    sections, names = sections_of("membranes", range(30))[:, :2], ["none", *LOSSES]
    network = first_stage("membranes", range(20), 0)
    patches = draw_patches(sections[:20], np.random.default_rng(0))
    with torch.no_grad():
        batches = [
            (network.eval()(batch[:, :1]).sigmoid(), batch[:, 1:].contiguous())
            for batch in (patches, sections[-8:])
        ]
    steps = [
        partial(train, copy.deepcopy(network), sections[:20], 0, 20, loss_of(name), 0.1)
        for name in names
    ]
    with one_core():
        columns = [take_turns(*steps, rounds=5).min(axis=0) / 20]
        for batch in batches:
            calls = [partial(forward_and_backward, loss_of(n), *batch) for n in LOSSES]
            columns.append([0, *take_turns(*calls, rounds=5).min(axis=0)])
    print_header(
        f"Milliseconds, on one core of: {hardware()}",
        *("loss", "a whole step", "the loss alone", "alone, on 8 of 256 x 256"),
    )
    for name, *seconds in zip(names, *columns, strict=True):
        print_row(name, *(f"{1000 * s:.0f}" for s in seconds))


if __name__ == "__main__":
    for part in sys.argv[1:] or [*SETS, "time"]:
        time() if part == "time" else scores(part)
