"""One explanation of a cloud, and its saliency, against that cloud's transform.

An explanation's time is the worst of the largest feature and three other positive
ones drawn at random, for the first rank and for a pooling, in each dimension. The
saliency has a weight on every feature.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common import hardware, one_core, print_header, print_row, race

from sklearn_gril import AlphaBifiltration, CloudGRIL, make_gril_pipeline
from sklearn_gril.inspection import describe_features, explain, saliency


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


def explanations() -> None:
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


def saliencies() -> None:
    print_header(
        "CloudGRIL on uniform points in the plane",
        *("points", "transform, ms", "saliency, ms", "times the transform"),
    )
    for n_points in 2_000, 8_000, 32_000:
        cloud = np.random.default_rng(0).random((n_points, 2))
        recipe = CloudGRIL().fit([cloud])
        weights = np.ones(len(recipe.get_feature_names_out()))
        transform, shared = race(
            partial(recipe.transform, [cloud]),
            partial(saliency, recipe, cloud, weights),
            rounds=3,
        )
        times = (f"{1000 * own:,.0f}" for own in (transform, shared))
        print_row(f"{n_points:,}", *times, f"{shared / transform:.1f}")


if __name__ == "__main__":
    with one_core():
        explanations()
        saliencies()
