"""The code in the manual runs, and prints what the page shows."""

import doctest
import os
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def few_blood_cells(tmp_path, monkeypatch):
    """Five of each class, as the page's file in the working folder."""
    folder = os.environ.get("SKLEARN_GRIL_DATA")
    if not (folder and (path := Path(folder).parent / "blood_cells.npz").exists()):
        pytest.skip("the folder above SKLEARN_GRIL_DATA has no blood_cells.npz")
    with np.load(path) as data:
        images, labels = data["images"], data["labels"]
    few = np.concatenate([np.flatnonzero(labels == c)[:5] for c in np.unique(labels)])
    np.savez(tmp_path / path.name, images=images[few], labels=labels[few])
    monkeypatch.chdir(tmp_path)


def run(page):
    """Run the blocks in order, in one namespace, with small forests. Return that."""
    text = (ROOT / page).read_text(encoding="utf-8")
    text = text.replace("ExtraTreesClassifier(200,", "ExtraTreesClassifier(10,")
    names = {"__name__": "page"}
    parser, runner = doctest.DocTestParser(), doctest.DocTestRunner(verbose=False)
    for language, code in re.findall(
        r"^```(python|pycon)\n(.*?)^```", text, re.M | re.S
    ):
        if language == "python":
            exec(code, names)
            continue
        session = parser.get_doctest(code, names, page, None, 0)
        assert runner.run(session, clear_globs=False).failed == 0
        names.update(session.globs)
    return names


@pytest.mark.usefixtures("few_blood_cells")
def test_own_axes():
    names = run("doc/own_axes.md")
    assert np.isfinite(names["scores"]).all()
    assert np.isfinite(names["search"].cv_results_["mean_test_score"]).all()
    assert names["extended"].fit(names["images"]).pairs_ == [
        *names["auto"].pairs_,
        ("-stain", "from_middle"),
    ]


def test_does_topology_help():
    scores = run("doc/does_topology_help.md")["scores"]
    assert [own.mean() > 0.5 for own in scores.values()] == [True] * 3  # chance is 0.1


def test_the_changelog_has_the_pairs_of_release_0_2():
    names = run("CHANGELOG.md")
    cases = pickle.loads((ROOT / "tests/stored/names_format_2.pkl").read_bytes())
    (colour, X, *_), (volumes, *_), (series, *_) = cases[2:5]
    assert names["of_colour"].fit(X).pairs_ == colour.pairs_
    assert names["of_grey"].fit(X[..., 0]).pairs_ == colour.pairs_[:28]
    assert names["of_volumes"].fit(np.ones((1, 5, 5, 5))).pairs_ == volumes.pairs_[:32]
    of_first = [
        tuple(a.replace("channel0.", "") for a in p) for p in series.pairs_[:36]
    ]
    assert names["of_series"].fit([[0, 1]]).pairs_ == of_first
    assert colour.scale == series.scale == "quantile"
