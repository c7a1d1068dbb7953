"""The code of doc/own_axes.md runs, and prints what the page shows."""

import doctest
import os
import re
from pathlib import Path

import numpy as np
import pytest

PAGE = Path(__file__).parents[1] / "doc" / "own_axes.md"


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


def run(text):
    """Run the blocks in order, in one namespace. Return that."""
    names = {"__name__": "page"}
    parser, runner = doctest.DocTestParser(), doctest.DocTestRunner(verbose=False)
    for language, code in re.findall(
        r"^```(python|pycon)\n(.*?)^```", text, re.M | re.S
    ):
        if language == "python":
            exec(code, names)
            continue
        session = parser.get_doctest(code, names, PAGE.name, None, 0)
        assert runner.run(session, clear_globs=False).failed == 0
        names.update(session.globs)
    return names


@pytest.mark.usefixtures("few_blood_cells")
def test_own_axes():
    text = PAGE.read_text(encoding="utf-8")
    names = run(text.replace("ExtraTreesClassifier(200,", "ExtraTreesClassifier(10,"))
    assert np.isfinite(names["scores"]).all()
    assert np.isfinite(names["search"].cv_results_["mean_test_score"]).all()
    assert names["extended"].fit(names["images"]).pairs_ == [
        *names["auto"].pairs_,
        ("-stain", "from_middle"),
    ]
