"""
Learn the bifiltration end to end
=================================

A graph network gives each node two values, and the classifier sees nothing but their
GRIL. The task is to tell one long cycle from two shorter ones when the same nodes
also carry distracting links, and only a node's features say that it is a distractor.
The baseline is the same model with the network frozen at its random start.
"""

import matplotlib.pyplot as plt
import networkx as nx
import torch
from torch import nn
from torch_geometric.data import Batch
from torch_geometric.nn import SAGEConv
from torch_geometric.utils import from_networkx

from sklearn_gril.torch import GraphGRILLayer


def make_graph(label):
    graph = nx.disjoint_union_all(map(nx.cycle_graph, [8, 8] if label else [16]))
    graph.add_edges_from(
        (v, u) for v in range(16, 20) for u in torch.randperm(16)[:3].tolist()
    )
    data = from_networkx(graph)
    data.x, data.y = torch.randn(20, 8), torch.tensor([label])
    data.x[16:, 0] += 5
    return data


class Model(nn.Module):
    def __init__(self):
        super().__init__()
        self.filtration = SAGEConv(8, 2)
        self.gril = GraphGRILLayer(n_centers=5, k_max=3)
        width = self.gril.out_features
        self.head = nn.Sequential(nn.BatchNorm1d(width), nn.Linear(width, 2))

    def forward(self, batch):
        values = self.filtration(batch.x, batch.edge_index).sigmoid()
        return self.head(self.gril(values, batch.edge_index, batch.batch))


torch.manual_seed(0)
train, test = (
    Batch.from_data_list([make_graph(i % 2) for i in range(n)]) for n in (400, 200)
)
for name in "frozen", "learned":
    torch.manual_seed(0)
    model = Model()
    model.filtration.requires_grad_(name == "learned")
    optimizer = torch.optim.Adam(model.parameters(), lr=0.03)
    accuracies = []
    for _ in range(100):
        optimizer.zero_grad()
        nn.functional.cross_entropy(model.train()(train), train.y).backward()
        optimizer.step()
        with torch.no_grad():
            accuracies.append(
                (model.eval()(test).argmax(dim=1) == test.y).float().mean()
            )
    print(f"{name} bifiltration: {accuracies[-1]:.0%} (chance is 50%)")
    plt.plot(accuracies, label=name)
plt.gca().set(xlabel="epoch", ylabel="test accuracy")
plt.legend()
plt.show()
