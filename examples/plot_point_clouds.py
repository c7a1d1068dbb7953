"""
Classify point clouds
=====================

Orbits of a dynamical system leave holes that depend on its parameter. The class means
show the holes, and the importances show where the classifier looks.
"""

import matplotlib.pyplot as plt
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import train_test_split

from sklearn_gril import AlphaBifiltration, make_gril_pipeline
from sklearn_gril.datasets import make_orbits
from sklearn_gril.plotting import plot_class_means, plot_feature_map

clouds, y = make_orbits(250, random_state=0)
train, test, y_train, y_test = train_test_split(clouds, y, stratify=y, random_state=0)

model = make_gril_pipeline(AlphaBifiltration(), ExtraTreesClassifier(), random_state=0)
for candidate in DummyClassifier(), model:
    accuracy = candidate.fit(train, y_train).score(test, y_test)
    print(f"{type(candidate).__name__}: {accuracy:.0%}")

plot_class_means(model[:2].transform(test), y_test, model)
plot_feature_map(model[-1].feature_importances_, model, label="importance")
plt.show()
