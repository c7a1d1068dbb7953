"""One U-Net trained with and without topological losses, on membranes.npz.

The file is read from the folder above $SKLEARN_GRIL_DATA. Name "scores" or "time" to
run only that table. Betti matching needs the package topolosses.
"""

import copy
import os
import sys
from functools import partial
from pathlib import Path

import numpy as np
import torch
from common import hardware, one_core, print_header, print_row, take_turns
from joblib import Parallel, delayed
from membranes import (
    FIRST_STEPS,
    LAST_STEPS,
    Loss,
    UNet,
    draw_patches,
    read_sections,
    score,
    train,
)
from numpy.typing import NDArray
from topolosses.losses import BettiMatchingLoss
from torch import Tensor

from sklearn_gril.torch import GRILLoss

PATH = Path(os.environ.get("SKLEARN_GRIL_DATA", ".")).parent / "membranes.npz"
SEEDS = 0, 1, 2
PLAIN = "none", 0.0
LOSSES = {
    "GRILLoss()": (GRILLoss(), (0.1, 0.3, 1.0, 3.0)),
    "GRILLoss(window=None)": (GRILLoss(window=None), (0.01, 0.03, 0.1, 0.3)),
    "Betti matching": (
        BettiMatchingLoss(use_base_loss=False, include_background=True),
        (0.01, 0.03, 0.1, 0.3),
    ),
}

Run = tuple[str, float]  # a loss and its weight


def loss_of(name: str) -> Loss | None:
    return LOSSES[name][0] if name in LOSSES else None


def first_stage(sections: Tensor, seed: int) -> UNet:
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    network = UNet()
    train(network, sections, seed, FIRST_STEPS)
    return network


def last_stage(
    network: UNet, sections: Tensor, held_out: Tensor, seed: int, run: Run
) -> NDArray[np.float64]:
    torch.set_num_threads(1)
    network = copy.deepcopy(network)
    train(network, sections, seed, LAST_STEPS, loss_of(run[0]), run[1])
    return score(network, held_out)


def compare(
    title: str, sections: Tensor, held_out: Tensor, runs: list[Run]
) -> dict[Run, NDArray[np.float64]]:
    """Print a table, and return the mean scores."""
    parallel = Parallel(-1)
    networks = parallel(delayed(first_stage)(sections, seed) for seed in SEEDS)
    scores = parallel(
        delayed(last_stage)(network, sections, held_out, seed, run)
        for run in runs
        for seed, network in zip(SEEDS, networks, strict=True)
    )
    by_run = dict(
        zip(runs, np.reshape(scores, (len(runs), len(SEEDS), -1)), strict=True)
    )
    print_header(
        f"{title}: the mean and the standard deviation over the seeds",
        *("loss", "weight", "Dice", "error in b0", "error in b1", "their sum", "VOI"),
    )
    for run, own in by_run.items():
        columns = np.insert(own, 3, own[:, 1] + own[:, 2], axis=1).T
        print_row(*run, *(f"{c.mean():.2f} ± {c.std(ddof=1):.2f}" for c in columns))
    return {run: own.mean(axis=0) for run, own in by_run.items()}


def scores(sections: Tensor) -> None:
    """The weight with the least Betti error wins, if it costs under 0.5 of Dice."""
    runs = [(name, w) for name, (_, weights) in LOSSES.items() for w in weights]
    found = compare("Sections 17 to 20", sections[:16], sections[16:20], [PLAIN, *runs])

    def badness(run: Run) -> tuple[bool, float]:
        return found[run][0] < found[PLAIN][0] - 0.5, found[run][1:3].sum()

    chosen = [min((r for r in runs if r[0] == name), key=badness) for name in LOSSES]
    compare("The last 8 sections", sections[:20], sections[-8:], [PLAIN, *chosen])


def forward_and_backward(loss: Loss, probabilities: Tensor, masks: Tensor) -> None:
    loss(probabilities.clone().requires_grad_(), masks).backward()


def time(sections: Tensor) -> None:
    """Of a trained network, since a loss's time depends on what it is given."""
    network, names = first_stage(sections[:20], 0), ["none", *LOSSES]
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
    for table in scores, time:
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table(read_sections(PATH))
