"""The layout in doc/development.md: a folder imports only from those before it."""

import ast
import inspect
import re
from collections import Counter, defaultdict
from importlib.util import resolve_name
from pathlib import Path

import pytest

import _zigzag
import sklearn_gril
from sklearn_gril import Bifiltration

PACKAGE, CORE = (Path(p.__file__).parent for p in (sklearn_gril, _zigzag))
KINDS = ["_graphs", "_clouds", "_images", "_series"]
TOOLS = ["_pipeline", "datasets", "io", "inspection", "_torch", "plotting"]
LAYERS = [
    ["_zigzag"],
    ["_kernels"],
    ["_utils"],
    ["_complex"],
    ["_gril"],
    ["_input"],
    ["_axes"],
    ["_kinds"],
    ["_pixels"],
    ["_estimators"],
    KINDS,
    ["_molecules", "_crystals"],
    ["descriptors", "_classifiers"],
    ["_models"],
    TOOLS[:-1],
    ["plotting", "torch"],
    ["__init__"],
]
LAYER = {name: i for i, names in enumerate(LAYERS) for name in names}
STAGES = [
    "structures",
    "building",
    "reduction",
    "sweeps",
    "pixels",
    "cycles",
    "zigzags",
]
# The default builder, the graphs of a data set, the alpha complexes of a layer, and
# samples drawn with no model.
CONCRETE = {("_pipeline", "_graphs"), ("datasets", "_graphs"), ("_torch", "_clouds")}
CONCRETE |= {("plotting", kind) for kind in ("_graphs", "_clouds", "_images")}


def nodes():
    """Each node of the package's syntax, with its folder and its module's package."""
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield parts[1], ".".join(parts[:-1]), node


def imports():
    """Each (importer, imported) among the entries of the layers."""
    for folder, package, node in nodes():
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        names = [alias.name for alias in node.names]
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{name}" for name in names]
        for top, second, *_ in (f"{name}.__init__".split(".") for name in names):
            if top in ("sklearn_gril", "_zigzag"):
                yield folder, second if top == "sklearn_gril" else top


def test_imports_point_one_way():
    edges = {(a, b) for a, b in imports() if a != b}
    assert {(a, b) for a, b in edges if LAYER[a] <= LAYER[b]} == set()
    assert {a for a, b in edges if b == "_zigzag"} == {"_kernels"}
    assert {(a, b) for a, b in edges if a in TOOLS and b in KINDS} == CONCRETE


def test_only_its_own_folder_reads_the_fields_of_a_bifiltration():
    readers = {
        folder
        for folder, _, node in nodes()
        if isinstance(node, ast.Attribute) and node.attr in Bifiltration.__slots__
    }
    assert readers == {"_complex"}


def ours_above(cls):
    return [c for c in cls.__mro__ if c.__module__.startswith("sklearn_gril")]


def private_methods(cls):
    names = (name for name, value in vars(cls).items() if inspect.isfunction(value))
    return {name for name in names if re.match("_[a-z]", name)}


PUBLIC = [getattr(sklearn_gril, name) for name in sklearn_gril.__all__]
HOLDERS = [cls for cls in PUBLIC if hasattr(cls, "_make_kind")]


def test_recipes_and_builders_inherit_little():
    assert len(HOLDERS) == 12
    for cls in HOLDERS:
        assert len(ours_above(cls)) <= 5
        assert private_methods(cls) == {"_make_kind"}
        defined = Counter(n for c in ours_above(cls) for n in private_methods(c))
        assert sum(count > 1 for count in defined.values()) <= 4


def test_other_folders_see_only_an_estimators_fitted_object():
    transformers = [cls for cls in PUBLIC if hasattr(cls, "fit_transform")]
    folders = defaultdict(set)  # by private method, those that define it
    for cls in (c for own in transformers for c in ours_above(own)):
        for name in private_methods(cls):
            folders[name].add(cls.__module__.split(".")[1])
    assert {
        (folder, node.attr)
        for folder, _, node in nodes()
        if isinstance(node, ast.Attribute)
        and folder not in folders.get(node.attr, [folder])
        and getattr(node.value, "id", None) != "self"
    } == set()


def test_the_stages_of_the_core_import_one_way():
    edges = {
        (path.parent.name, stage)
        for path in CORE.glob("*/*.p[xy][dx]")
        for stage in re.findall(r"^from \.\.(\w+)", path.read_text("utf-8"), re.M)
    }
    assert all(STAGES.index(a) > STAGES.index(b) for a, b in edges)
    assert {b for a, b in edges if a == "zigzags"} == {"structures"}


@pytest.mark.parametrize("package", [PACKAGE, CORE], ids=lambda path: path.name)
def test_few_files_lie_loose(package):
    loose = [p for p in package.iterdir() if p.is_file() and p.suffix != ".so"]
    assert len(loose) <= 8
