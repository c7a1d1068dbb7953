import sklearn_gril

project = "sklearn-gril"
copyright = "2026-2027, the sklearn-gril developers"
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
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "auto_examples",
    "ignore_pattern": r"compare_\w+\.py",
    "download_all_examples": False,
    "abort_on_example_error": True,
    "write_computation_times": False,
}
