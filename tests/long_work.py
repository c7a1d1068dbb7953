"""Single samples that take long, each in a different loop: (estimator, sample)."""

import numpy as np

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    DelaunayBifiltration,
    Graph,
    GraphBifiltration,
    GRILVectorizer,
    RipsBifiltration,
)
from sklearn_gril.descriptors import EdgeAttribute, HeatKernelSignature


def random_graph(n_nodes, n_edges):
    return Graph(n_nodes, np.random.default_rng(0).integers(n_nodes, size=(n_edges, 2)))


def _vectorizing(**params):
    def noise(graph):
        return rng.random(graph.n_nodes)

    rng = np.random.default_rng(0)
    builder = GraphBifiltration(noise, noise)
    (sample,) = builder.fit_transform([random_graph(100_000, 200_000)])
    params = {"n_centers": 700, "k_max": 2, "homology_dimensions": 0} | params
    return GRILVectorizer(**params), sample


def _holes(**params):
    sample = Bifiltration.cubical(*np.random.default_rng(0).random((2, 500, 500)))
    params |= {"n_centers": 700, "k_max": 2, "homology_dimensions": 1}
    return GRILVectorizer(**params), sample


def _on_a_sphere():
    """Every test of a sphere needs exact arithmetic."""
    directions = np.random.default_rng(0).normal(size=(100_000, 3))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _complete():
    edges = np.column_stack(np.triu_indices(200, 1))
    weights = np.random.default_rng(0).random(len(edges))
    return Graph(200, edges, edge_data={"weight": weights})


LONG_WORK = {
    "tiles": _vectorizing,
    "union-find": lambda: _vectorizing(grid_resolution=None),
    "tiles of holes": _holes,
    "holes": lambda: _holes(grid_resolution=None),
    "general sweep": lambda: _vectorizing(grid_resolution=None, ell=3),
    "diagonals": lambda: _vectorizing(grid_resolution=None, ell=1),
    "voxels": lambda: (
        GRILVectorizer(n_centers=100, ell=1),
        Bifiltration.cubical(*np.random.default_rng(0).random((2, 70, 70, 70))),
    ),
    "zigzag": lambda: _vectorizing(algorithm="zigzag"),
    "heat": lambda: (
        GraphBifiltration(HeatKernelSignature(1000)),
        random_graph(19_000, 90_000),
    ),
    "closeness": lambda: (GraphBifiltration("closeness"), random_graph(10**5, 10**5)),
    "ollivier": lambda: (GraphBifiltration("ollivier"), random_graph(10**5, 10**6)),
    "alpha": lambda: (AlphaBifiltration(), _on_a_sphere()),
    "delaunay": lambda: (DelaunayBifiltration(), _on_a_sphere()),
    "dominated edges": lambda: (RipsBifiltration(), _on_a_sphere()[:3000]),
    "cliques": lambda: (
        GraphBifiltration("degree", EdgeAttribute("weight"), clique_dimension=3),
        _complete(),
    ),
}
