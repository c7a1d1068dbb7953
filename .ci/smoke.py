"""Run from outside the checkout, against an installation with no extras."""

import importlib
from pathlib import Path

import _zigzag
from sklearn_gril import (
    AlphaBifiltration,
    GraphBifiltration,
    datasets,
    make_gril_pipeline,
)
from sklearn_gril.descriptors import NodeAttribute

assert "site-packages" in Path(_zigzag.__file__).parts, _zigzag.__file__
assert (Path(_zigzag.__file__).parent / "sweeps" / "routes.pyi").exists()

builder = GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")
model = make_gril_pipeline(builder, "logistic")
model.fit(*datasets.make_hourglass(200, random_state=0))
accuracy = model.score(*datasets.make_hourglass(100, random_state=1))
assert accuracy > 0.8, accuracy

clouds, _ = datasets.make_orbits(5, 200, random_state=0)
assert make_gril_pipeline(AlphaBifiltration())[:2].fit_transform(clouds).any()

for module, package in ("plotting", "matplotlib"), ("torch", "torch"):
    try:
        importlib.import_module(f"sklearn_gril.{module}")
    except ImportError as error:
        assert f"pip install {package}" in str(error), error
    else:
        raise AssertionError(f"{package} came with an installation without extras")
print(f"The installation works: {accuracy:.0%} on HourGlass, where chance is 50%.")
