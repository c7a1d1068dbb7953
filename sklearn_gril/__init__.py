"""scikit-learn transformers for the Generalized Rank Invariant Landscape."""

from . import datasets, descriptors
from ._alpha import AlphaBifiltration
from ._bifiltration import Bifiltration
from ._graph import Graph
from ._graph_bifiltration import GraphBifiltration
from ._graph_gril import GraphGRIL
from ._invariants import generalized_rank, zigzag_persistence
from ._pipeline import make_classifier, make_gril_pipeline
from ._scaler import BifiltrationScaler
from ._vectorizer import GRILVectorizer

__version__ = "0.2.0"

__all__ = [
    "Bifiltration",
    "Graph",
    "BifiltrationScaler",
    "GraphBifiltration",
    "AlphaBifiltration",
    "GRILVectorizer",
    "GraphGRIL",
    "make_classifier",
    "make_gril_pipeline",
    "generalized_rank",
    "zigzag_persistence",
    "datasets",
    "descriptors",
]
