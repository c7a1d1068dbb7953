"""The source of a user's functions, by which a stored fit notices that they changed.

A pickle holds only a function's name. Bytecode would differ between Pythons.
"""

import ast
import inspect
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, partial, reduce
from pathlib import Path
from types import FunctionType, MethodType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

_LIBRARIES = "sklearn.", "sklearn_gril."
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))


class _Code(NamedTuple):
    text: str  # with no comments or docstrings, and in one layout
    globals: list[str]  # the names that it reads from its module


# Each is read once, since its file may later be edited while the old code runs.
_known: WeakKeyDictionary[FunctionType, tuple[Any, _Code | None]] = WeakKeyDictionary()


def sources_of(arguments: Any) -> dict[str, str]:
    """By name: each user's function in them, and the helpers and constants it reads."""
    sources: dict[str, str] = {}
    # Others travel with their code, or not at all.
    roots = filter(_is_found_by_name, _functions_in(arguments, set()))
    waiting = [(function, "") for function in roots]
    while waiting:
        function, alias = waiting.pop()
        own = function.__qualname__.replace("<lambda>", alias)
        name = f"{function.__module__}.{own}"
        if name in sources or (code := _code_of(function)) is None:
            continue
        sources[name] = code.text
        for key, value in _globals_read(function, code):
            if helpers := list(_functions_in(value, set()) if callable(value) else ()):
                waiting += [(helper, key) for helper in helpers]
            elif isinstance(value, np.ufunc) or _is_constant(value):
                constant = value.__name__ if callable(value) else value
                sources[f"{function.__module__}.{key}"] = repr(constant)
    return sources


def _globals_read(function: FunctionType, code: _Code) -> Iterator[tuple[str, Any]]:
    for key in code.globals:
        name, _, attribute = key.partition(".")
        value = function.__globals__.get(name)
        if not attribute:
            yield key, value
        elif inspect.ismodule(value) and _is_users(
            vars(value).get("__file__"), value.__name__
        ):
            yield key, vars(value).get(attribute)


def _is_constant(value: Any) -> bool:
    """A list or a dict may be a log or a cache, whose change is no edit."""
    if type(value) is tuple:
        return all(map(_is_constant, value))
    return type(value) in (bool, int, float, str)


def check_unedited(stored: Mapping[str, str], now: Mapping[str, str]) -> None:
    for name, text in now.items():
        # Each Python has a layout of its own, so the stored text is laid out again.
        if stored.get(name, text) != text != ast.unparse(ast.parse(stored[name])):
            raise ValueError(
                f"{name} was edited after the fit, so the scales that were learned "
                "from it no longer hold. Fit again; or, if it gives the same values as "
                "before, call accept_edits() on the fitted recipe or builder. A "
                "selection has that as recipe, and CellCounts as recipe_."
            )


def _functions_in(value: Any, seen: set[int]) -> Iterator[FunctionType]:
    if id(value) in seen:
        return
    parts: Any = ()
    if isinstance(value, list | tuple | dict):
        parts = value.values() if isinstance(value, dict) else value
    elif isinstance(value, partial):
        parts = value.func, *value.args, *value.keywords.values()
    elif isinstance(value, MethodType):
        parts = value.__func__, type(value.__self__)
    elif isinstance(value, type):
        theirs = (c for c in value.__mro__ if not c.__module__.startswith(_LIBRARIES))
        parts = [own for cls in theirs for own in vars(cls).values()]
        parts = [own for own in parts if isinstance(own, FunctionType | staticmethod)]
    elif callable(value) and isinstance(own := inspect.unwrap(value), FunctionType):
        if _is_users(own.__code__.co_filename, own.__module__):
            yield own
    elif callable(value) or hasattr(value, "get_params"):
        parts = type(value), *getattr(value, "__dict__", {}).values()
    seen.add(id(value))
    for part in parts:
        yield from _functions_in(part, seen)


@lru_cache
def _is_users(file: str | None, module: str) -> bool:
    """An upgrade of a library is no edit."""
    path = Path(file or _STANDARD_LIBRARY)
    return not (
        str(module).partition(".")[0] == "sklearn_gril"
        or {"site-packages", "dist-packages"}.intersection(path.parts)
        or path.is_relative_to(_STANDARD_LIBRARY)
    )


def _is_found_by_name(function: FunctionType) -> bool:
    with suppress(AttributeError, KeyError):
        path = function.__qualname__.split(".")
        found: Any = reduce(getattr, path, sys.modules[function.__module__])
        return inspect.unwrap(found) is function
    return False


def _code_of(function: FunctionType) -> _Code | None:
    """None if its source cannot be read. A notebook's autoreload swaps `__code__`."""
    if function not in _known or _known[function][0] is not function.__code__:
        _known[function] = function.__code__, _read(function)
    return _known[function][1]


def _read(function: FunctionType) -> _Code | None:
    try:
        source = inspect.getsource(function)
        tree: Any = ast.parse("if 1:\n" * source[0].isspace() + source)
    except (OSError, SyntaxError):
        return None
    read: set[str] = set()
    bound: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            node.body = node.body[1:] or [ast.Pass()]
        elif isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else bound).add(node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            read.add(f"{node.value.id}.{node.attr}")
        elif isinstance(node, ast.arg):
            bound.add(node.arg)
    return _Code(
        ast.unparse(tree), sorted(n for n in read if n.split(".")[0] not in bound)
    )
