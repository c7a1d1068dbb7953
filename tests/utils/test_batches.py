"""What joblib's workers get from the caller, and what comes back."""

import threading
import warnings

import joblib
import numpy as np
import pytest
import sklearn

from sklearn_gril import Graph, GraphBifiltration

GRAPHS = [Graph(n, [(0, 1)]) for n in range(2, 34)]


def test_parallel_config_with_no_backend_named():
    # Each of the first two calls waits for the other, in another thread.
    meeting, calls = threading.Barrier(2, timeout=10), iter(range(len(GRAPHS)))

    def meet(graph):
        if next(calls) < 2:
            meeting.wait()
        return np.zeros(graph.n_nodes)

    with joblib.parallel_config(n_jobs=2):
        assert len(GraphBifiltration(meet).fit_transform(GRAPHS)) == len(GRAPHS)


def working_memory(graph):
    return np.full(graph.n_nodes, sklearn.get_config()["working_memory"])


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_the_configuration_of_scikit_learn_reaches_the_workers(backend):
    builder = GraphBifiltration(working_memory, scale=None, n_jobs=2)
    with joblib.parallel_config(backend), sklearn.config_context(working_memory=7):
        assert {b.values[0, 0] for b in builder.fit_transform(GRAPHS)} == {7}


def test_threads_leave_the_warning_filters_alone():
    filters, are_untouched = warnings.filters, []

    def look(graph):
        are_untouched.append(warnings.filters is filters)
        return np.zeros(graph.n_nodes)

    GraphBifiltration(look, n_jobs=2).fit(GRAPHS)
    assert are_untouched == [True] * len(GRAPHS)


class TooLarge(ValueError):
    pass


class Coded(TypeError):
    def __init__(self, code, text):
        super().__init__(code, text)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["sequential", "threading", "loky"])
@pytest.mark.parametrize(
    ("cls", "arguments"), [(TooLarge, ["no"]), (Coded, [3, "no"]), (KeyError, ["no"])]
)
def test_a_users_exception_keeps_its_class_and_names_the_sample(
    cls, arguments, backend
):
    def refuse(graph):
        if graph.n_nodes == 22:
            raise cls(*arguments)
        return np.zeros(graph.n_nodes)

    with joblib.parallel_config(backend), pytest.raises(cls, match="Sample 20"):
        GraphBifiltration(refuse, n_jobs=2).fit(GRAPHS)
