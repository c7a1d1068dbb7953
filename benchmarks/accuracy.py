"""The default pipeline with XGBoost on the paper's five data sets."""

import numpy as np
from common import GRAPH_SETS, print_header, print_row
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_score

from sklearn_gril import make_gril_pipeline
from sklearn_gril.datasets import fetch_tu_dataset

if __name__ == "__main__":
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    data = [fetch_tu_dataset(name, return_X_y=True) for name in GRAPH_SETS]
    print_header("Accuracy in %, 5 stratified folds", "model", *GRAPH_SETS, "mean")
    for label, model in [
        ("majority class", DummyClassifier()),
        ("GRIL, XGBoost", make_gril_pipeline(classifier="xgboost", random_state=0)),
    ]:
        scores = [100 * cross_val_score(model, X, y, cv=folds).mean() for X, y in data]
        print_row(label, *(f"{score:.1f}" for score in [*scores, np.mean(scores)]))
