"""Point clouds with max_radius="auto". The argument is the path of immune_cells.npz."""

import sys

import numpy as np
from common import print_header, print_row
from scipy.spatial import KDTree
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import GroupKFold, StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from sklearn_gril import AlphaBifiltration, GRILVectorizer
from sklearn_gril.datasets import make_orbits


def size_and_spacing(clouds):
    rows = []
    for cloud in clouds:
        distances = KDTree(cloud).query(cloud, min(6, len(cloud)))[0][:, 1:].mean(1)
        rows.append([len(cloud), *np.quantile(distances, np.linspace(0, 1, 21))])
    return np.array(rows)


if __name__ == "__main__":
    cells = np.load(sys.argv[1])
    immune = np.split(cells["points"], np.cumsum(cells["sizes"])[:-1])
    shuffled = StratifiedKFold(5, shuffle=True, random_state=0)
    trees = ExtraTreesClassifier(500, random_state=0)
    print_header("Accuracy in %, 5 folds", "data", "majority", "size, spacing", "GRIL")
    for name, X, y, groups, folds, scale in [
        ("700 orbits", *make_orbits(700, random_state=0), None, shuffled, "sqrt"),
        ("immune", immune, cells["cell_type"], cells["tumour"], GroupKFold(5), "log"),
    ]:
        models = [
            DummyClassifier(),
            make_pipeline(FunctionTransformer(size_and_spacing), trees),
            make_pipeline(AlphaBifiltration(scale=scale), GRILVectorizer(), trees),
        ]
        scores = [cross_val_score(m, X, y, groups=groups, cv=folds) for m in models]
        print_row(name, *(f"{100 * score.mean():.1f}" for score in scores))
