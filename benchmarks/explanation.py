"""One explanation of a 10,000-point cloud, against that cloud's transform.

An explanation's time is the worst of the largest feature and three other positive
ones drawn at random, for the first rank and for a pooling, in each dimension.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common import hardware, one_core, print_header, print_row, race

from sklearn_gril import AlphaBifiltration, CloudGRIL, make_gril_pipeline
from sklearn_gril.inspection import describe_features, explain


def compare(name: str, model: Any, cloud: Any) -> None:
    table = pd.DataFrame(describe_features(model.fit([cloud])))
    table["value"] = model.transform([cloud])[0]
    table = table[table.k.isin([1, "sum"]) & (table.value > 0)]
    for dimension, own in table.groupby("dimension"):
        worst = []
        for k in 1, "sum":
            values = own.value[own.k == k]
            drawn = values.sample(min(3, len(values)), random_state=0).index
            calls = [
                partial(explain, model, cloud, c) for c in (values.idxmax(), *drawn)
            ]
            transform, *times = race(
                partial(model.transform, [cloud]), *calls, rounds=2
            )
            worst.append(f"{max(times) / transform:.1f}")
        print_row(name, f"H{dimension}", f"{1000 * transform:.0f}", *worst)


def main() -> None:
    print_header(
        f"10,000 uniform points on one core of: {hardware()}",
        *(
            "model",
            "homology",
            "transform, ms",
            "rank 1, times that",
            "sum, times that",
        ),
    )
    plane, space = (np.random.default_rng(0).random((10_000, d)) for d in (2, 3))
    for cloud in plane, space:
        dimensions = range(cloud.shape[1])
        model = make_gril_pipeline(
            AlphaBifiltration(), pooling="sum", homology_dimensions=dimensions
        )
        compare(f"AlphaBifiltration, {cloud.shape[1]}-D", model[:2], cloud)
    compare("CloudGRIL, 2-D", CloudGRIL(), plane)


if __name__ == "__main__":
    with one_core():
        main()
