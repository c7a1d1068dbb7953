"""What GRIL has to beat. Each learns only from the samples that it is fitted on."""

from typing import Any

import gudhi
import numpy as np
from gudhi.representations import Landscape, PersistenceImage
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

from sklearn_gril import Bifiltration, Graph, GraphBifiltration, GraphGRIL

# Scaled graphs lie in the unit square; a class that never dies ends just past it.
NEVER = 1.1
Diagrams = list[NDArray[np.float64]]


def histograms(X: list[Bifiltration]) -> NDArray[np.int64]:
    """For each axis, the nodes and the edges that have entered by 20 thresholds."""
    thresholds = np.linspace(0.05, 1, 20)
    rows = []
    for bifiltration in X:
        is_edge = np.array(
            [len(simplex) > 1 for simplex in bifiltration.simplices], bool
        )
        entered = bifiltration.values[:, :, None] <= thresholds
        rows.append(np.ravel([entered[is_edge].sum(0), entered[~is_edge].sum(0)]))
    return np.array(rows)


class RecipeHistograms(TransformerMixin, BaseEstimator):
    """Histograms of `GraphGRIL`'s descriptors, in both directions."""

    def __init__(self, node_attributes: Any = ()) -> None:
        self.node_attributes = node_attributes

    def fit(self, X: list[Graph], y: Any = None) -> "RecipeHistograms":
        recipe = GraphGRIL(node_attributes=self.node_attributes).fit(X)
        builders = [
            GraphBifiltration(d, d, reverse=(False, True)) for d in recipe.descriptors_
        ]
        parts = [make_pipeline(b, FunctionTransformer(histograms)) for b in builders]
        self.union_ = make_union(*parts).fit(X)
        return self

    def transform(self, X: list[Graph]) -> NDArray[np.int64]:
        return self.union_.transform(X)


def _diagrams(tree: gudhi.SimplexTree) -> Diagrams:
    tree.compute_persistence(2, persistence_dim_max=True)
    return [tree.persistence_intervals_in_dimension(q).reshape(-1, 2) for q in (0, 1)]


def graph_diagrams(X: list[Bifiltration]) -> list[Diagrams]:
    """H0 and H1 along each axis alone."""
    result = []
    for bifiltration in X:
        simplices, diagrams = bifiltration.simplices, []
        for values in bifiltration.values.T.tolist():
            tree = gudhi.SimplexTree()
            for simplex, value in zip(simplices, values, strict=True):
                tree.insert(simplex, value)
            diagrams += [np.minimum(diagram, NEVER) for diagram in _diagrams(tree)]
        result.append(diagrams)
    return result


def _vectorize(X: list[Diagrams], method: Any, width: int) -> NDArray[np.float64]:
    method.fit([np.array([[0, NEVER]])])  # its range is given, so this learns nothing
    return np.array(
        [
            np.concatenate([method(d) if len(d) else np.zeros(width) for d in row])
            for row in X
        ]
    )


def persistence_images(X: list[Diagrams]) -> NDArray[np.float64]:
    image = PersistenceImage(
        bandwidth=0.05,
        weight=lambda p: p[1],
        resolution=[10, 10],
        im_range=[0, NEVER, 0, NEVER],
    )
    return _vectorize(X, image, 100)


def persistence_landscapes(X: list[Diagrams]) -> NDArray[np.float64]:
    return _vectorize(
        X, Landscape(num_landscapes=5, resolution=50, sample_range=[0, NEVER]), 250
    )


def betti_curves(X: list[Diagrams]) -> NDArray[np.int64]:
    levels = np.linspace(0, NEVER, 50, endpoint=False)
    return np.array(
        [
            np.ravel([((d[:, :1] <= levels) & (levels < d[:, 1:])).sum(0) for d in row])
            for row in X
        ]
    )


def landscapes_and_curves(X: list[Diagrams]) -> NDArray[np.float64]:
    return np.hstack([persistence_landscapes(X), betti_curves(X)])


class WeisfeilerLehmanSVM(ClassifierMixin, BaseEstimator):
    """GraKeL's subtree kernel on one node attribute, or else on degrees."""

    def __init__(self, label: str = "label") -> None:
        self.label = label

    def _convert(self, graphs: list[Graph]) -> list[Any]:
        converted = []
        for graph in graphs:
            nodes = graph.to_networkx()
            # GraKeL refuses a graph without nodes or edges, so each node gets a loop.
            links = {v: [v, *nodes[v]] for v in nodes} or {0: [0]}
            labels = {
                v: str(nodes.nodes[v].get(self.label, nodes.degree(v))) for v in nodes
            }
            converted.append([links, labels or {0: ""}])
        return converted

    def fit(self, X: list[Graph], y: Any) -> "WeisfeilerLehmanSVM":
        from grakel import WeisfeilerLehman

        self.kernel_ = WeisfeilerLehman(n_iter=4, normalize=True)
        search = GridSearchCV(SVC(kernel="precomputed"), {"C": [0.1, 1, 10, 100]}, cv=3)
        self.svm_ = search.fit(self.kernel_.fit_transform(self._convert(X)), y)
        return self

    def predict(self, X: list[Graph]) -> NDArray[Any]:
        return self.svm_.predict(self.kernel_.transform(self._convert(X)))
