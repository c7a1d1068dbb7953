"""Pickles name our classes and functions by their public paths, so files may move.

A class keeps its true `__module__`, by which `inspect` and Jupyter find its source.
"""

import copyreg
import inspect
from abc import ABCMeta
from importlib import import_module
from typing import Any, NamedTuple, Protocol

_PUBLIC_MODULES: dict[type, str] = {}


# Derived from this one, it lets users mix in both abstract classes and protocols.
class Publishable(type(Protocol)):  # type: ignore[misc]
    """The metaclass by which pickle lets us choose how a class itself is stored."""

    __instancecheck__ = ABCMeta.__instancecheck__
    __subclasscheck__ = ABCMeta.__subclasscheck__


class _Import(NamedTuple):
    module: str

    def __reduce__(self) -> tuple[Any, ...]:
        return import_module, (self.module,)


def _reduce_class(cls: type) -> Any:
    if cls not in _PUBLIC_MODULES:
        return cls.__qualname__  # as for any other class
    return getattr, (_Import(_PUBLIC_MODULES[cls]), cls.__name__)


copyreg.pickle(Publishable, _reduce_class)


def publish(namespace: dict[str, Any], *private: type) -> None:
    """Call with `globals()` in a public module, for all that is in its `__all__`.

    Add any private class there that users' pickles hold.
    """
    for public in (*map(namespace.get, namespace["__all__"]), *private):
        members = [public]
        if isinstance(public, Publishable):
            _PUBLIC_MODULES[public] = namespace["__name__"]
            members += vars(public).values()
        for function in filter(inspect.isfunction, members):
            function.__module__ = namespace["__name__"]  # its code knows its file
