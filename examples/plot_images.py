"""
Images
======

Ink against its height tells a 6 from a 9: both have one loop, but it closes in another
row. These digits have only 8 x 8 pixels and are aligned, so their raw pixels do better.
"""

from itertools import product, starmap

import matplotlib.pyplot as plt
import numpy as np
from sklearn.datasets import load_digits
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline, make_union

from sklearn_gril import GRILVectorizer, ImageBifiltration
from sklearn_gril.plotting import plot_class_means

digits = load_digits()
images, y = digits.images, digits.target


def ink_against(place, backwards=False):
    builder = ImageBifiltration(y=place, scale="minmax", reverse=(True, backwards))
    return make_pipeline(builder, GRILVectorizer())


sweeps = make_union(*starmap(ink_against, product(["row", "column"], [False, True])))
trees = ExtraTreesClassifier(random_state=0)
for name, model, X in [
    ("raw pixels", trees, digits.data),
    ("ink from four sides", make_pipeline(sweeps, trees), images),
]:
    print(f"{name}: {cross_val_score(model, X, y, cv=2).mean():.0%}")

# %%
shown = np.isin(y, [6, 8, 9])
downwards = ink_against("row")
plot_class_means(downwards.fit_transform(images[shown]), y[shown], downwards)
plt.show()
