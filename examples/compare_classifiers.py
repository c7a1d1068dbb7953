"""
Compare classifiers on GRIL features
====================================

This is ``make demo``. It searches the grid resolution and the worm's length for
three classifiers, on generated HourGlass graphs or on the TU data set whose
name, folder or zip is given as an argument. The search sees only the training
graphs; the test graphs score its choice.
"""

import sys
from pathlib import Path

from sklearn.dummy import DummyClassifier
from sklearn.model_selection import GridSearchCV, train_test_split

from sklearn_gril import GraphBifiltration, make_gril_pipeline
from sklearn_gril.datasets import fetch_tu_dataset, load_tu_dataset, make_hourglass
from sklearn_gril.descriptors import NodeAttribute

name = sys.argv[1] if len(sys.argv) > 1 else None
if name is None:
    graphs, y = make_hourglass(200, random_state=0)
    builder = GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")
else:
    is_path = Path(name).name != name or name.endswith(".zip") or Path(name).exists()
    try:
        graphs, y = (load_tu_dataset if is_path else fetch_tu_dataset)(
            name, return_X_y=True
        )
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    builder = GraphBifiltration("hks", "forman")

train, test, y_train, y_test = train_test_split(
    graphs, y, test_size=0.3, stratify=y, random_state=0
)
grid = {"gril__grid_resolution": [0.02, 0.01], "gril__ell": [1, 2, 3]}

print(f"{name or 'HourGlass'}: {len(train)} graphs to train, {len(test)} to test\n")
print(f"{'classifier':<12}{'resolution':>11}{'ell':>5}{'3-fold':>9}{'test':>9}")
for classifier in "xgboost", "svm", "logistic":
    pipeline = make_gril_pipeline(builder, classifier, random_state=0)
    search = GridSearchCV(pipeline, grid, cv=3).fit(train, y_train)
    best = search.best_estimator_["gril"]
    print(
        f"{classifier:<12}{best.grid_resolution:>11}{best.ell:>5}"
        f"{search.best_score_:>9.1%}{search.score(test, y_test):>9.1%}"
    )
majority = DummyClassifier().fit(train, y_train).score(test, y_test)
print(f"{'majority':<12}{majority:>34.1%}")
