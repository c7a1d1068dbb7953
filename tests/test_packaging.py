import json
import re
import sys
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement

import sklearn_gril

from .manual import PAGES, ROOT


def required(name):
    return [r for r in map(Requirement, requires("sklearn-gril")) if r.name == name]


@pytest.mark.parametrize(
    ("platform", "machine", "python", "has_wheel"),
    [
        ("linux", "x86_64", "3.10", True),
        ("linux", "x86_64", "3.14", True),
        ("win32", "AMD64", "3.12", True),
        ("darwin", "arm64", "3.12", False),
        ("darwin", "x86_64", "3.12", False),
        ("linux", "x86_64", "3.15", False),
        ("linux", "aarch64", "3.12", False),
        ("linux", "ppc64le", "3.12", False),
        ("win32", "ARM64", "3.12", False),
    ],
)
def test_gudhi_is_required_only_where_it_surely_has_a_wheel(
    platform, machine, python, has_wheel
):
    environment = {
        "sys_platform": platform,
        "platform_machine": machine,
        "python_version": python,
        "extra": "",
    }
    assert any(r.marker.evaluate(environment) for r in required("gudhi")) == has_wheel


def test_torch_works_with_numpy_2():
    (torch,) = required("torch")
    assert list(torch.specifier.filter(["2.2.2", "2.3.0"])) == ["2.3.0"]


def test_a_star_import_hides_no_standard_module():
    assert sys.stdlib_module_names.isdisjoint(sklearn_gril.__all__)
    assert callable(sklearn_gril.io.read_bifiltration)


def lessons():
    for path in *PAGES, *ROOT.glob("examples/*.py"):
        yield path.read_text("utf-8")
    for path in ROOT.glob("examples/*.ipynb"):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        yield "\n".join("".join(cell["source"]) for cell in cells)


def test_the_lessons_need_only_the_package_and_its_extras():
    text = "\n".join(lessons())
    statements = r"^(?:>>> )?(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)\S* import )"
    modules = {a or b for a, b in re.findall(statements, text, re.M)}
    modules -= {*sys.stdlib_module_names, "sklearn", "sklearn_gril"}
    declared = {Requirement(own).name for own in requires("sklearn-gril")}
    assert {"pandas", "torch"} <= modules <= {n.replace("-", "_") for n in declared}
    assert not re.search(r"np\.load\(|os\.environ", text)


def test_the_gallery_or_the_demo_runs_each_script():
    scripts = {path.name for path in ROOT.glob("examples/*.py")}
    (other,) = (name for name in scripts if not name.startswith("plot_"))
    assert f"examples/{other}" in (ROOT / "Makefile").read_text()
