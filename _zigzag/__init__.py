"""The private Cython core of sklearn-gril. It trusts its input."""

from importlib.util import find_spec

if find_spec("_zigzag.simplices") is None:
    raise ImportError(
        f"The Cython core in {__path__[0]} is not built. A checkout hides an "
        "installed sklearn-gril: start Python in another folder, or build the "
        "checkout with `pip install -e .`."
    )
