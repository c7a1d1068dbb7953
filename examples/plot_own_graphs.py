"""
Your own attributed networkx graphs
===================================

These generated contact networks have a role on each person and a duration on each
contact. In one class the long contacts close a ring. Attributes are used by name.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from sklearn_gril import GraphGRIL
from sklearn_gril.plotting import plot_feature_map

rng = np.random.default_rng(0)


def contacts(has_ring):
    graph = nx.gnm_random_graph(25, 40, seed=rng)
    nx.set_edge_attributes(
        graph, {e: rng.uniform(0, 30) for e in graph.edges}, "minutes"
    )
    people = rng.permutation(25)[:9].tolist()
    chain = [*people[:8], people[0] if has_ring else people[8]]
    nx.add_path(graph, chain, minutes=rng.uniform(40, 60))
    nx.set_node_attributes(
        graph, {v: rng.choice(["staff", "guest"]) for v in graph}, "role"
    )
    return graph


y = np.arange(120) % 2
graphs = [contacts(label) for label in y]

trees = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=0)
recipe = GraphGRIL(node_attributes=["role"], edge_attributes=["minutes"])
for name, model in [
    ("majority class", DummyClassifier()),
    ("structure alone", make_pipeline(GraphGRIL(), trees)),
    ("with attributes", make_pipeline(recipe, trees)),
]:
    print(f"{name}: {cross_val_score(model, graphs, y, cv=3).mean():.0%}")

# %%
# The pair of descriptors that the trees use most.
model.fit(graphs, y)
plot_feature_map(trees.feature_importances_, recipe, label="importance")
plt.show()
