import doctest

import pytest

import sklearn_gril
from sklearn_gril import descriptors, inspection

EXAMPLES = [
    example
    for module in (sklearn_gril, descriptors, inspection)
    for name in module.__all__
    if callable(getattr(module, name))
    for example in doctest.DocTestFinder().find(getattr(module, name), module=False)
    if example.examples
]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_example(example):
    assert doctest.DocTestRunner().run(example).failed == 0
