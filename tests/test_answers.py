"""The stored answers are the oracle's, and the seeded cases find them."""

from functools import partial

import pytest

from . import answers
from .gril import test_duality as duality
from .gril import test_gril_values as values
from .gril import test_other_cells as cells

# One parameter of each of the tests that the oracle would slow most.
SEEDED = {
    "simplices": partial(values.test_routes_agree_with_the_oracle, 2, "squares"),
    "surfaces": partial(duality.test_surfaces_agree_with_the_oracle, "torus"),
    "cells": partial(cells.test_both_algorithms_agree_with_the_oracle, "general"),
    "ranks": partial(cells.test_generalized_rank_agrees_with_the_oracle, "general"),
}


@pytest.fixture(scope="module", params=SEEDED)
def questions(request):
    asked, answer = [], answers.answer
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(answers, "answer", lambda q: asked.append(q) or answer(q))
        SEEDED[request.param]()
    assert asked
    return asked


@pytest.mark.slow
def test_the_seeded_cases_need_no_oracle(questions, monkeypatch):
    """If this fails, the cases have changed: run `make answers`."""
    monkeypatch.setattr(answers, "Module", lambda *_: pytest.fail("Run make answers."))
    for question in questions:
        answers.answer(question)


@pytest.mark.slow
def test_stored_answers_are_the_oracles(questions):
    for question in questions[::6]:
        assert answers.STORED[answers.digest(question)] == question()


def test_a_changed_case_gets_its_own_answer(monkeypatch):
    def ask(grade=(0, 0), dimension=0, ell=1, center=(6, 6), k_max=1, **worm):
        vertex = [(0, [], [grade])]
        return answers.widths(vertex, [dimension], [ell], [center], k_max, **worm)

    with monkeypatch.context() as patch:
        patch.setattr(answers, "answer", answers.digest)
        key = ask()
    monkeypatch.setitem(answers.STORED, key, "stored")
    assert ask() == "stored"
    assert ask(grade=(0, 1)) == ask(center=(5, 6)) == [[[[5]]]]
    assert ask(dimension=1) == [[[[0]]]]
    assert ask(ell=2) == [[[[3]]]]
    assert ask(k_max=2) == [[[[6, 0]]]]
    assert ask(worm="squares") == [[[[6]]]]
