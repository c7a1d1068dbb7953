"""The work of the other benchmarks, by the names of release 0.2 alone.

Run by against_release.py, it times the job named on each line of its input, and saves
the result. Each job starts with no descriptor in the cache.
"""

import pickle
import sys
import time
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import joblib
import networkx as nx
import numpy as np
from common import forget_descriptors, one_core
from sklearn.model_selection import GridSearchCV

import sklearn_gril
from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    CloudGRIL,
    DelaunayBifiltration,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    RipsBifiltration,
    TimeSeriesGRIL,
    make_gril_pipeline,
    zigzag_persistence,
)
from sklearn_gril.datasets import fetch_tu_dataset

Job = Callable[[], Any]
CLOUDS = "10 clouds of 1,000 points"


def samples(name: str) -> Any:
    if name == CLOUDS:
        return np.random.default_rng(0).random((10, 1000, 2))
    return fetch_tu_dataset(name).data


def building(name: str) -> Job:
    builder = AlphaBifiltration() if name == CLOUDS else GraphBifiltration()
    return partial(builder.fit_transform, samples(name))


def vectorizing(name: str, n_samples: int = 200, **params: Any) -> Job:
    X = building(name)()[:n_samples]
    return partial(GRILVectorizer(**params).fit(X).transform, X)


def vectorizing_large(kind: str) -> Job:
    rng = np.random.default_rng(0)

    def noise(graph: Any) -> Any:
        return rng.random(graph.n_nodes)

    builder, sample = {
        "points": lambda: (AlphaBifiltration(), rng.random((10_000, 2))),
        "grid": lambda: (GraphBifiltration(noise, noise), nx.grid_2d_graph(224, 224)),
    }[kind]()
    X = builder.fit_transform([sample])
    return partial(GRILVectorizer().fit(X).transform, X)


def featurizing(name: str) -> Job:
    return partial(make_gril_pipeline()[:2].fit_transform, samples(name))


def recipe() -> Job:
    gril = GraphGRIL(node_attributes=["label", "attributes"])
    return partial(gril.fit_transform, samples("PROTEINS"))


def on_noise(transformer: Any, *shape: int) -> Job:
    return partial(transformer.fit_transform, np.random.default_rng(0).random(shape))


def search(name: str, classifier: str) -> Job:
    grid = {"gril__grid_resolution": [0.02, 0.01, 0.005], "gril__ell": [1, 2, 3]}
    searching = GridSearchCV(make_gril_pipeline(classifier=classifier), grid)
    X, y = fetch_tu_dataset(name, return_X_y=True)
    return lambda: searching.fit(X, y).cv_results_["mean_test_score"]


def gradient() -> Job:
    import torch

    from sklearn_gril.torch import GraphGRILLayer

    rng, sizes = np.random.default_rng(0), np.full(512, 20)
    edges = rng.integers(20, size=(2, 512, 30)) + 20 * np.arange(512)[:, None]
    structure = edges.reshape(2, -1), np.repeat(np.arange(512), sizes)
    values = torch.tensor(rng.random((sizes.sum(), 2)), requires_grad=True)
    layer = GraphGRILLayer()
    return lambda: torch.autograd.grad(layer(values, *structure).sum(), values)[
        0
    ].numpy()


def zigzag() -> Job:
    simplices = sorted(building(CLOUDS)()[0].simplices, key=len)
    there_and_back = [("i", s) for s in simplices] + [("d", s) for s in simplices[::-1]]
    return partial(zigzag_persistence, there_and_back * 10)


def constructing() -> Job:
    given = [(b.simplices, b.values) for b in building("PROTEINS")()]
    return lambda: [Bifiltration(*arguments) for arguments in given]


def pickling() -> Job:
    X = building("PROTEINS")()
    return lambda: pickle.loads(pickle.dumps(X))


def hashing() -> Job:
    X = building("PROTEINS")()
    return lambda: len(joblib.hash(X))


JOBS: dict[str, Callable[[], Job]] = {
    "builder and vectorizer, MUTAG": partial(featurizing, "MUTAG"),
    **{
        f"builder, {name}": partial(building, name)
        for name in ("PROTEINS", "REDDIT-BINARY", CLOUDS)
    },
    "vectorizer with the defaults, PROTEINS": partial(vectorizing, "PROTEINS", 2000),
    "the same, 10,000 planar points": partial(vectorizing_large, "points"),
    "the same, noise on a grid of 224 x 224": partial(vectorizing_large, "grid"),
    **{
        f"50 x 50, ell = {ell}, {name}": partial(
            vectorizing, name, n_centers=50, ell=ell
        )
        for name in ("MUTAG", "IMDB-BINARY", CLOUDS)
        for ell in (2, 3)
    },
    "the zigzag algorithm, MUTAG": partial(
        vectorizing, "MUTAG", 40, algorithm="zigzag"
    ),
    "GraphGRIL with attributes, PROTEINS": recipe,
    **{
        f"{type(transformer).__name__}, {name}": partial(on_noise, transformer, *shape)
        for transformer, name, shape in [
            (ImageGRIL(), "50 images of 28 x 28", (50, 28, 28)),
            (ImageGRIL(), "20 images of 64 x 64", (20, 64, 64)),
            (ImageGRIL(), "two images of 256 x 256", (2, 256, 256)),
            (ImageGRIL(), "a volume of 16 x 16 x 16", (1, 16, 16, 16)),
            (ImageGRIL(channel_axis=-1), "20 in colour", (20, 28, 28, 3)),
            (TimeSeriesGRIL(), "200 series of 512 steps", (200, 512)),
            (TimeSeriesGRIL(), "50 with 3 channels", (50, 3, 300)),
            (CloudGRIL(), CLOUDS, (10, 1000, 2)),
            (ImageBifiltration(), "100 images of 64 x 64", (100, 64, 64)),
            (DelaunayBifiltration(), CLOUDS, (10, 1000, 2)),
            (RipsBifiltration(), "10 clouds of 150 points", (10, 150, 3)),
        ]
    },
    "a 3 x 3 search, SVM, MUTAG": partial(search, "MUTAG", "svm"),
    "a 3 x 3 search, logistic, PROTEINS": partial(search, "PROTEINS", "logistic"),
    "a layer's gradient, 512 graphs": gradient,
    "zigzag_persistence": zigzag,
    "Bifiltration from lists, PROTEINS": constructing,
    "pickling and loading, PROTEINS": pickling,
    "joblib.hash, PROTEINS": hashing,
}


def as_numbers(result: Any) -> Any:
    if not isinstance(result, list):
        return result
    return np.vstack([np.column_stack([b.dimensions, b.values]) for b in result])


def serve(jobs: dict[str, Callable[[], Job]]) -> None:
    prepared = lru_cache(1)(lambda name: jobs[name]())
    print(sklearn_gril.__file__, flush=True)
    with one_core():
        for line in sys.stdin:
            job, result = prepared(line.strip()), None
            forget_descriptors()
            start = time.perf_counter()
            result = job()
            seconds = time.perf_counter() - start
            np.save(sys.argv[1], as_numbers(result))
            print(seconds, flush=True)


if __name__ == "__main__":
    serve(JOBS)
