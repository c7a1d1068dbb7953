"""Scale-out through joblib, on two worker processes that listen on loopback."""

import os
import signal
from contextlib import suppress
from functools import partial

import joblib
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import (
    Bifiltration,
    GraphBifiltration,
    GraphGRIL,
    GRILClassifier,
    GRILVectorizer,
    make_gril_pipeline,
)
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.descriptors import Degree

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")

GRAPHS, LABELS = make_hourglass(96, (5, 20), random_state=0)


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            memory_limit=0,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def on_cluster(client, function, X):
    client.wait_for_workers(2)
    with joblib.parallel_config(backend="dask"):
        return function(X)


def die_once(marker):
    with suppress(FileExistsError):
        marker.touch(exist_ok=False)
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def fatal_degree(marker, graph):
    if "fatal" in graph.node_data:
        die_once(marker)
    return Degree()(graph)


class FatalBifiltration(Bifiltration):
    """Kills the first worker that sweeps it."""

    @property
    def n_simplices(self):
        if os.getpid() != self.parent:
            die_once(self.marker)
        return super().n_simplices

    def __getstate__(self):
        return super().__getstate__(), vars(self)

    def __setstate__(self, state):
        super().__setstate__(state[0])
        vars(self).update(state[1])


@pytest.mark.parametrize("model", [make_gril_pipeline()[:2], GraphGRIL()])
def test_two_workers_give_the_single_process_result(client, model):
    with distributed.get_task_stream(client) as tasks:
        rows = on_cluster(client, model.fit_transform, GRAPHS)
    assert_array_equal(rows, model.fit_transform(GRAPHS))
    assert len({task["worker"] for task in tasks.data}) == 2


def test_a_model_is_fitted_and_predicts_on_two_workers(client):
    model = GRILClassifier(GraphGRIL(n_centers=3), max_pairs=3)

    def fit_and_predict(graphs):
        return model.fit(graphs, LABELS).predict_proba(graphs)

    with distributed.get_task_stream(client) as tasks:
        chances = on_cluster(client, fit_and_predict, GRAPHS)
    assert_allclose(chances, fit_and_predict(GRAPHS))
    assert len({task["worker"] for task in tasks.data}) == 2


def test_a_worker_is_killed_in_the_builder(client, tmp_path):
    graphs, _ = make_hourglass(96, (5, 20), random_state=0)
    graphs[50].node_data["fatal"] = graphs[50].node_data["order"]
    builder = GraphBifiltration(partial(fatal_degree, tmp_path / "killed"))
    results = on_cluster(client, builder.fit_transform, graphs)
    assert (tmp_path / "killed").exists()
    assert results == GraphBifiltration("degree").fit_transform(graphs)


def test_a_worker_is_killed_in_the_vectorizer(client, tmp_path):
    X = GraphBifiltration().fit_transform(GRAPHS)
    expected = GRILVectorizer().fit_transform(X)
    X[50] = FatalBifiltration(X[50].simplices, X[50].values)
    X[50].parent, X[50].marker = os.getpid(), tmp_path / "killed"
    rows = on_cluster(client, GRILVectorizer().fit_transform, X)
    assert (tmp_path / "killed").exists()
    assert_array_equal(rows, expected)
