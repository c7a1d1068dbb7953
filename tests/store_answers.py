"""Run the tests marked `answers` on the live oracle, and store what it answers."""

import sys

import pytest

from . import answers


def computed(question):
    found[answers.digest(question)] = answer = question()
    return answer


if __name__ == "__main__":
    found, answers.answer = {}, computed
    # A test that fails has not asked all its questions.
    if status := pytest.main(["--quiet", "-m", "answers"]):
        sys.exit(status)
    answers.write(found)
