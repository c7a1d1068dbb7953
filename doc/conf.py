import os
from pathlib import Path

import sklearn_gril

project = "sklearn-gril"
copyright = "2026, the sklearn-gril developers"
release = sklearn_gril.__version__

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
html_theme = "furo"
default_role = "literal"
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_inherit_docstrings = True
numpydoc_show_class_members = False
templates_path = ["templates"]
exclude_patterns = ["templates"]
# Without its data, an example is shown but not run. Examples run in their own folder.
folder = Path(os.environ.get("SKLEARN_GRIL_DATA", "../examples/any")).parent
absent = [
    name.partition(".")[0]
    for name in ("nodules.npz", "islets.csv.gz")
    if not (folder / name).exists()
]
sphinx_gallery_conf = {
    "filename_pattern": "plot_"
    + "".join(f"(?!{name})" for name in absent)
    + r"\w+\.py",
    "examples_dirs": "../examples",
    "gallery_dirs": "auto_examples",
    "ignore_pattern": r"compare_\w+\.py",
    "download_all_examples": False,
    "abort_on_example_error": True,
    "write_computation_times": False,
}
