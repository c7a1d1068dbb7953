"""The oracle's answers to the seeded cases, stored because they take long.

Each is filed under a digest of the whole question, so a changed case cannot get an old
answer: it is computed, as any new one is. `make answers` writes the file anew.
"""

import json
from functools import partial, wraps
from hashlib import blake2b
from pathlib import Path

from .oracle import Module

PATH = Path(__file__).with_suffix(".json")
STORED = json.loads(PATH.read_text())


def answer(question):
    return STORED.get(digest(question)) or question()


def digest(question):
    # Unlike repr and pickle, JSON is the same on every version of Python and NumPy.
    parts = question.func.__name__, question.args, question.keywords
    text = json.dumps(parts, default=lambda array: array.tolist())
    return blake2b(text.encode(), digest_size=8).hexdigest()


def stored(function):
    @wraps(function)
    def ask(*args, **kwargs):
        return answer(partial(function, *args, **kwargs))

    return ask


@stored
def widths(cells, dimensions, ells, centers, k_max, worm="staircase"):
    """By dimension, ell, centre and k."""
    return [
        [[module.gril(p, ell, k_max, worm) for p in centers] for ell in ells]
        for module in (Module(cells, q) for q in dimensions)
    ]


@stored
def ranks(cells, dimensions, points):
    return [Module(cells, q).rank(points) for q in dimensions]


def write(answers):
    """One a line and in order, so that a change of the cases makes a small diff."""
    lines = (f'"{key}":{answers[key]}'.replace(" ", "") for key in sorted(answers))
    PATH.write_text("{\n" + ",\n".join(lines) + "\n}\n")
