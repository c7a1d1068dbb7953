"""Graph neural networks with and without GRIL features, by the paper's protocol.

Three layers of 64, sum pooling and a two-layer head; GRIL joins through one more
layer. Adam starts at 0.01 and halves five times over the epochs. Nothing is tuned,
and the last epoch is scored. Batches of 128 are drawn once for each fold.
"""

import argparse
from typing import Any

import numpy as np
import published
import torch
from common import GRAPH_SETS, hourglass_split, print_header, print_row
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline
from torch import Tensor, nn
from torch_geometric.data import Batch, Data
from torch_geometric.nn import MLP, GATConv, GCNConv, GINConv, global_add_pool

from sklearn_gril import BifiltrationScaler, Graph, GraphBifiltration, GRILVectorizer
from sklearn_gril.datasets import fetch_tu_dataset

WIDTH = 64
SETS = [*GRAPH_SETS, "IMDB-MULTI", "REDDIT-BINARY"]
CONVOLUTIONS = {
    "GCN": lambda n: GCNConv(n, WIDTH),
    "GAT": lambda n: GATConv(n, WIDTH),
    "GIN": lambda n: GINConv(MLP([n, WIDTH, WIDTH])),
}


class Network(nn.Module):
    def __init__(self, kind: str, n_inputs: int, n_gril: int, n_classes: int) -> None:
        super().__init__()
        self.layers = nn.ModuleList(map(CONVOLUTIONS[kind], [n_inputs, WIDTH, WIDTH]))
        self.gril = nn.Linear(n_gril, WIDTH) if n_gril else None
        self.head = MLP([WIDTH * (2 if n_gril else 1), WIDTH, n_classes], norm=None)

    def forward(self, batch: Batch) -> Tensor:
        x = batch.x
        for layer in self.layers:
            x = layer(x, batch.edge_index).relu()
        x = global_add_pool(x, batch.batch, batch.num_graphs)
        if self.gril is not None:
            x = torch.cat([x, self.gril(batch.gril).relu()], dim=1)
        return self.head(x)


def node_features(name: str, graph: Graph) -> Any:
    if name == "HourGlass":
        return graph.node_data["order"][:, None] / (graph.n_nodes - 1)
    if name.startswith("REDDIT"):
        return np.ones((graph.n_nodes, 1))
    if name.startswith("IMDB"):
        degree = np.bincount(graph.edges.ravel(), minlength=graph.n_nodes)
        return np.minimum(degree, 63)[:, None] == np.arange(64)
    return graph.node_data["label"][:, None] == np.arange(64)


def make_batches(name: str, graphs: Any, y: Any, gril: Any = None) -> list[Batch]:
    samples = [
        Data(
            x=torch.tensor(node_features(name, graph), dtype=torch.float32),
            edge_index=torch.tensor(np.vstack([graph.edges, graph.edges[:, ::-1]]).T),
            y=torch.tensor([y[i]]),
            gril=None if gril is None else torch.tensor(gril[i : i + 1]),
        )
        for i, graph in enumerate(graphs)
    ]
    order = np.random.default_rng(0).permutation(len(samples))
    chunks = np.array_split(order, -(-len(order) // 128))
    return [Batch.from_data_list([samples[i] for i in chunk]) for chunk in chunks]


def train(
    kind: str, with_gril: bool, batches: list[Batch], epochs: int, seed: int
) -> Network:
    torch.manual_seed(seed)
    n_gril = batches[0].gril.shape[1] if with_gril else 0
    n_classes = 1 + max(int(batch.y.max()) for batch in batches)
    network = Network(kind, batches[0].num_node_features, n_gril, n_classes)
    optimizer = torch.optim.Adam(network.parameters(), lr=0.01)
    schedule = torch.optim.lr_scheduler.StepLR(optimizer, max(1, epochs // 5), 0.5)
    for _ in range(epochs):
        for i in torch.randperm(len(batches)).tolist():
            optimizer.zero_grad()
            nn.functional.cross_entropy(network(batches[i]), batches[i].y).backward()
            optimizer.step()
        schedule.step()
    return network.eval()


@torch.no_grad()
def accuracy(network: Network, batches: list[Batch]) -> float:
    hits = [network(batch).argmax(dim=1) == batch.y for batch in batches]
    return 100 * torch.cat(hits).double().mean().item()


def summary(scores: list[float]) -> str:
    return f"{np.mean(scores):.1f} ± {np.std(scores):.1f}"


def compare(name: str, n_folds: int, epochs: int) -> None:
    graphs, labels = fetch_tu_dataset(name, return_X_y=True)
    y = np.unique(labels, return_inverse=True)[1]
    raw = GraphBifiltration(scale=None).fit_transform(graphs)  # this learns nothing
    kinds = list(CONVOLUTIONS) if name in GRAPH_SETS else ["GIN"]
    scores = {(kind, with_gril): [] for kind in kinds for with_gril in (False, True)}
    folds = StratifiedKFold(n_folds, shuffle=True, random_state=0).split(graphs, y)
    for seed, parts in enumerate(folds):
        features = make_pipeline(BifiltrationScaler(), GRILVectorizer(dtype=np.float32))
        gril = features.fit([raw[i] for i in parts[0]]).transform(raw)
        fit, test = (
            make_batches(name, [graphs[i] for i in part], y[part], gril[part])
            for part in parts
        )
        for model, results in scores.items():
            results.append(accuracy(train(*model, fit, epochs, seed), test))
    for kind in kinds:
        print_row(
            *(
                name,
                f"{n_folds} x {epochs}",
                f"{100 * np.bincount(y).max() / len(y):.1f}",
            ),
            *(kind, summary(scores[kind, False]), summary(scores[kind, True])),
            *(row[SETS.index(name)] for row in published.NETWORKS[kind]),
        )


def hourglass(epochs: int) -> None:
    splits = [hourglass_split(seed) for seed in range(5)]
    print_header("HourGlass, trained on [21,30]", "model", *splits[0][1])
    for kind in "GCN", "GIN":
        scores = []
        for seed, (fit, tests) in enumerate(splits):
            network = train(kind, False, make_batches("HourGlass", *fit), epochs, seed)
            scores.append(
                [
                    accuracy(network, make_batches("HourGlass", *t))
                    for t in tests.values()
                ]
            )
        print_row(kind, *map(summary, np.transpose(scores)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=[*SETS, "HourGlass"])
    parser.add_argument("--folds", type=int, default=10)
    parser.add_argument("--epochs", type=int, default=100)
    arguments = parser.parse_args()
    print_header(
        "Accuracy in %",
        *("data set", "folds x epochs", "majority", "network", "alone", "with GRIL"),
        *("paper, alone", "paper, with GRIL"),
    )
    for name in arguments.sets:
        if name == "HourGlass":
            hourglass(arguments.epochs)
        else:
            compare(name, arguments.folds, arguments.epochs)
