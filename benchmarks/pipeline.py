"""Where the time goes between networkx graphs and their features."""

import networkx as nx
from common import hardware, one_core, print_header, print_row, race

from sklearn_gril import Graph, make_gril_pipeline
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


if __name__ == "__main__":
    print_header(
        f"Microseconds a graph with the defaults, on one core of: {hardware()}",
        *("data set", "from networkx", "builder", "vectorizer", "all three"),
    )
    with one_core():
        for name in "MUTAG", "PROTEINS", "IMDB-BINARY":
            stages(name)
