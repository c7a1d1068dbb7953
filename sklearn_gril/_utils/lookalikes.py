"""What NumPy would misread as an array, or would never finish reading."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, TypeVar

import numpy as np

_T = TypeVar("_T")

_MOST_AXES = 8
_INTERFACES = "__array__", "__array_interface__", "__array_struct__"
_CONVERSIONS = {
    "anndata": "As one cloud, wrap it in a list; for many, use group_clouds or "
    "neighborhoods. Elsewhere pass an array, such as its obsm['spatial'].",
    "ase.atoms": "As one cloud or crystal, wrap it in a list.",
    "nibabel": "As one image, wrap it in a list. Elsewhere pass its get_fdata().",
    "rdkit.Chem.rdchem": "As one molecule, wrap it in a list.",
    "SimpleITK": "As one image, wrap it in a list. Elsewhere pass "
    "sitk.GetArrayFromImage(image).",
}


def _by_class(function: Callable[[type], _T]) -> Callable[[type], _T]:
    return lru_cache(function)


def refuse_lookalikes(values: Any) -> None:
    """Look at `values`, and at all that it holds if it is a nested sequence."""
    level = [values]
    for _ in range(_MOST_AXES):
        kinds = {_kind(cls) for cls in set(map(type, level))}
        if "suspect" in kinds:
            for item in level:
                _refuse(item)
        if "sequence" not in kinds:
            return
        if len(kinds) > 1:
            level = [item for item in level if _kind(type(item)) == "sequence"]
        if _is_bottomless(level[0]):
            break
        level = list(chain.from_iterable(level))
    raise TypeError(f"This {type(values).__name__} is nested too deeply for an array.")


def refuse_foreign(value: Any) -> None:
    """The containers of libraries that we know, where they are not read."""
    if conversion := _conversion(type(value)):
        raise TypeError(f"{type(value).__name__} is not read here. {conversion}")


@_by_class
def _conversion(cls: type) -> str | None:
    modules = [base.__module__ for base in cls.__mro__]
    libraries = modules + [module.partition(".")[0] for module in modules]
    is_array = any(hasattr(cls, name) for name in _INTERFACES)
    found = next(filter(None, map(_CONVERSIONS.get, libraries)), None)
    return None if is_array and cls.__name__ != "AnnData" else found


@_by_class
def _kind(cls: type) -> str:
    if issubclass(cls, np.ma.MaskedArray) or hasattr(cls, "getpalette"):
        return "suspect"
    if issubclass(cls, str | bytes | memoryview | range) or not (
        hasattr(cls, "__getitem__") or _conversion(cls)
    ):
        return "plain"
    if issubclass(cls, Sequence):
        return "sequence"
    is_array = issubclass(cls, np.ndarray | np.generic | dict) or (
        any(hasattr(cls, name) for name in _INTERFACES) and not _conversion(cls)
    )
    return "plain" if is_array else "suspect"


def _is_bottomless(item: Any) -> bool:
    for _ in range(_MOST_AXES):
        if _kind(type(item)) != "sequence" or not len(item):
            return False
        item = item[0]
    return True


def _refuse(item: Any) -> None:
    if _kind(type(item)) != "suspect":
        return
    refuse_foreign(item)
    if isinstance(item, np.ma.MaskedArray):
        if np.ma.is_masked(item):
            raise ValueError("It has masked entries; fill or drop them.")
    elif hasattr(item, "getpalette"):
        _check_picture(item)
    elif not any(hasattr(item, name) for name in _INTERFACES):
        raise TypeError(
            f"A {type(item).__name__} can be indexed, but is no array, list or table. "
            "Convert it to one of those."
        )


def _check_picture(picture: Any) -> None:
    """One from PIL. A camera's further frames are only previews."""
    if picture.palette is not None:
        raise ValueError(
            "It holds the numbers of colours in a palette. Pass its convert('L'), or "
            "its convert('RGB') with channel_axis=-1."
        )
    if (n_pages := getattr(picture, "n_frames", 1)) > 1 and picture.format != "MPO":
        raise ValueError(
            f"It has {n_pages} pages, of which PIL shows one. For the volume, pass "
            "np.stack([np.array(page) for page in PIL.ImageSequence.Iterator(image)]); "
            "for the present page alone, image.copy()."
        )
