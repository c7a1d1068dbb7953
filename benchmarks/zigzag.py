"""`zigzag_persistence` against Dionysus, whose input is built beforehand."""

from collections import defaultdict

import dionysus
import numpy as np
from common import hardware, one_core, print_header, print_row, race

from sklearn_gril import AlphaBifiltration, zigzag_persistence

Operation = tuple[str, tuple[int, ...]]


def oscillation(n_points: int, dimension: int, n_turns: int) -> list[Operation]:
    """An alpha complex at a point that jumps back and forth in the parameter plane."""
    rng = np.random.default_rng(0)
    cloud = rng.random((n_points, dimension))
    (bifiltration,) = AlphaBifiltration().fit_transform([cloud])
    simplices, values = bifiltration.simplices, bifiltration.values
    by_size = np.argsort([len(simplex) for simplex in simplices], kind="stable")
    present, operations = np.zeros(len(simplices), dtype=bool), []
    for _ in range(n_turns):
        corner = [np.quantile(axis, rng.uniform(0.3, 1)) for axis in values.T]
        wanted = (values <= corner).all(axis=1)
        leave, enter = by_size[(present > wanted)[by_size]], (wanted > present)[by_size]
        operations += [("d", simplices[i]) for i in leave[::-1]]
        operations += [("i", simplices[i]) for i in by_size[enter]]
        present = wanted
    return operations


def compare(name: str, operations: list[Operation]) -> None:
    times = defaultdict(list)
    for time, (_, simplex) in enumerate(operations, 1):
        times[simplex].append(time)
    peer_input = dionysus.Filtration(list(map(list, times))), list(times.values())
    diagrams = dionysus.zigzag_homology_persistence(*peer_input)[1]
    assert sum(map(len, diagrams)) == len(zigzag_persistence(operations))
    ours, peer = race(
        lambda: zigzag_persistence(operations),
        lambda: dionysus.zigzag_homology_persistence(*peer_input),
    )
    cells = f"{1000 * ours:.1f}", f"{1000 * peer:.1f}", f"{peer / ours:.1f}"
    print_row(name, f"{len(operations):,}", *cells)


if __name__ == "__main__":
    print_header(
        f"One core of: {hardware()}",
        *("complex", "operations", "ours, ms", "Dionysus, ms", "times faster"),
    )
    with one_core():
        compare("50 points in 2-D", oscillation(50, 2, 150))
        compare("500 points in 2-D", oscillation(500, 2, 15))
        compare("200 points in 3-D", oscillation(200, 3, 30))
        compare("5,000 points in 2-D", oscillation(5000, 2, 15))
