"""`CloudGRIL` on ORBIT5K, against gudhi's one-parameter diagrams of the same clouds.

Ours is `fit_transform` of all 5,000. gudhi's time is the mean of a run before it and
one after, since machines drift. Memory is the rise in the process's peak, less the
output; the input was there before.
"""

import time

import gudhi
from common import hardware, one_core, peak_megabytes, print_header, print_row, race

from sklearn_gril import CloudGRIL
from sklearn_gril.datasets import make_orbits


def main() -> None:
    clouds, _ = make_orbits(5000, random_state=0)

    def diagrams() -> None:
        for points in clouds:
            gudhi.AlphaComplex(points=points).create_simplex_tree().persistence()

    (before,) = race(diagrams, rounds=1)
    start = time.perf_counter()
    rows, peak = peak_megabytes(lambda: CloudGRIL().fit_transform(clouds))
    ours = time.perf_counter() - start
    peer = (before + race(diagrams, rounds=1)[0]) / 2
    print_header(
        f"ORBIT5K on one core of: {hardware()}",
        *("gudhi, s", "CloudGRIL, s", "ratio", "MB beyond input and output"),
    )
    beyond = peak - rows.nbytes / 1e6
    print_row(f"{peer:.1f}", f"{ours:.1f}", f"{ours / peer:.2f}", f"{beyond:.0f}")


if __name__ == "__main__":
    with one_core():
        main()
