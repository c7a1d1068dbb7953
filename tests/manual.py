"""Run the code of the manual's pages. As a script, it redraws their pictures."""

import doctest
import os
import re
import runpy
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).parents[1].resolve()
_BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```", re.M | re.S)
PAGES = [
    page
    for page in [
        ROOT / "README.md",
        ROOT / "CHANGELOG.md",
        *sorted(ROOT.glob("doc/*.md")),
    ]
    if _BLOCK.search(page.read_text(encoding="utf-8"))
]


def run(page, changes=()):
    """Run the blocks in order, in one namespace, and return that.

    Each change is a text in the page, and what to run in its place.
    """
    text = page.read_text(encoding="utf-8")
    for old, new in changes:
        text = text.replace(old, new)
    names = {"__name__": "page"}
    parser = doctest.DocTestParser()
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    for language, code in _BLOCK.findall(text):
        if language == "python":
            exec(code, names)
            continue
        session = parser.get_doctest(code, names, page.name, None, 0)
        assert runner.run(session, clear_globs=False).failed == 0
        names.update(session.globs)
    return names


def picture_of(page):
    """The file that shows the page's last figure, if the page has one."""
    path = f"pictures/{page.stem}.png"
    return ROOT / "doc" / path if f"{path})" in page.read_text("utf-8") else None


if __name__ == "__main__":
    for page in filter(picture_of, PAGES):
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            run(page)
            os.chdir(ROOT)
        plt.savefig(picture_of(page), dpi=80, bbox_inches="tight")
        plt.close("all")
    runpy.run_path(ROOT / "examples/plot_what_gril_measures.py")
    plt.figure(1).savefig(ROOT / "doc/pictures/worm.png", dpi=80, bbox_inches="tight")
