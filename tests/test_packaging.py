import sys
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement

import sklearn_gril


@pytest.mark.parametrize(
    ("platform", "machine", "python", "has_wheel"),
    [
        ("linux", "x86_64", "3.10", True),
        ("linux", "x86_64", "3.14", True),
        ("win32", "AMD64", "3.12", True),
        ("darwin", "arm64", "3.12", True),
        ("darwin", "x86_64", "3.12", True),
        ("linux", "x86_64", "3.15", False),
        ("linux", "aarch64", "3.12", False),
        ("linux", "ppc64le", "3.12", False),
        ("win32", "ARM64", "3.12", False),
    ],
)
def test_gudhi_is_required_where_it_has_a_wheel(platform, machine, python, has_wheel):
    (gudhi,) = (
        r for r in map(Requirement, requires("sklearn-gril")) if r.name == "gudhi"
    )
    environment = {
        "sys_platform": platform,
        "platform_machine": machine,
        "python_version": python,
    }
    assert gudhi.marker.evaluate(environment) == has_wheel


def test_a_star_import_hides_no_standard_module():
    assert sys.stdlib_module_names.isdisjoint(sklearn_gril.__all__)
    assert callable(sklearn_gril.io.read_bifiltration)
