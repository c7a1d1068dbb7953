"""Whole jobs, as users run them: from networkx graphs, searches and large data sets."""

import networkx as nx
from common import hardware, one_core, print_header, print_row, race
from sklearn.model_selection import GridSearchCV

from sklearn_gril import Graph, GraphBifiltration, GraphGRIL, make_gril_pipeline
from sklearn_gril.datasets import fetch_tu_dataset


def stages(name: str) -> None:
    graphs = fetch_tu_dataset(name).data
    theirs: list[nx.Graph] = [graph.to_networkx() for graph in graphs]
    pipeline = make_gril_pipeline()[:2]
    X = pipeline[0].fit_transform(graphs)
    times = race(
        lambda: [Graph.from_networkx(graph) for graph in theirs],
        lambda: pipeline[0].fit_transform(graphs),
        lambda: pipeline[1].fit_transform(X),
        lambda: pipeline.fit_transform(theirs),
    )
    print_row(name, *(f"{1e6 * time / len(graphs):.0f}" for time in times))


def jobs() -> None:
    mutag = fetch_tu_dataset("MUTAG", return_X_y=True)
    grid = {"gril__grid_resolution": [0.02, 0.01, 0.005], "gril__ell": [1, 2, 3]}
    search = GridSearchCV(make_gril_pipeline(GraphBifiltration(), "xgboost"), grid)
    recipe = GraphGRIL(node_attributes=["label", "attributes"])
    proteins, reddit = (fetch_tu_dataset(n).data for n in ("PROTEINS", "REDDIT-BINARY"))
    print_header("Whole jobs", "job", "s")
    for name, job in {
        "the README's 3 x 3 search, 5 folds, on MUTAG": lambda: search.fit(*mutag),
        "GraphGRIL with attributes on PROTEINS": lambda: recipe.fit_transform(proteins),
        "HKS-Ricci on REDDIT-BINARY": lambda: GraphBifiltration().fit_transform(reddit),
    }.items():
        print_row(name, f"{race(job, rounds=1)[0]:.1f}")


if __name__ == "__main__":
    print_header(
        f"Microseconds a graph with the defaults, on one core of: {hardware()}",
        *("data set", "from networkx", "builder", "vectorizer", "all three"),
    )
    with one_core():
        for name in "MUTAG", "PROTEINS", "IMDB-BINARY":
            stages(name)
        jobs()
