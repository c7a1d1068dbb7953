"""The scales of lengths that `AlphaBifiltration` offers, with a forest."""

import made_up
import numpy as np
import tasks
from common import print_header, print_row
from contenders import TREES, cross_validate
from sklearn.pipeline import make_pipeline

from sklearn_gril import AlphaBifiltration, GRILVectorizer


def frames() -> tasks.Task:
    rng, y = np.random.default_rng(1), np.arange(100) % 2
    X = [made_up.frame(label, rng) for label in y]
    return tasks.Task(None, X, y, list(tasks.FOLDS.split(X, y)))


if __name__ == "__main__":
    models = {
        scale: make_pipeline(AlphaBifiltration(scale=scale), GRILVectorizer(), TREES)
        for scale in ("sqrt_log", "sqrt", "log")
    }
    print_header("Accuracy in %", "data", *models, "sqrt_log less sqrt")
    for load in frames, tasks.orbits, tasks.immune_cells:
        scores = cross_validate(models, load())
        lead = np.subtract(scores["sqrt_log"], scores["sqrt"])
        error = lead.std(ddof=1) / len(lead) ** 0.5
        means = (f"{np.mean(own):.1f}" for own in scores.values())
        print_row(load.__name__, *means, f"{lead.mean():+.1f} ± {error:.1f}")
