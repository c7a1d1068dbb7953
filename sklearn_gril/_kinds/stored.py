"""Where a pickle keeps each field of a kind, and of the parts that it holds.

A plain field is a checked argument, and goes under `_settings`. The others are declared
with `learned` or `rule`.
"""

from collections.abc import Iterator
from dataclasses import Field, field, fields, is_dataclass, replace
from typing import Any, TypeVar

from .._input.schema import Schema

_Part = TypeVar("_Part")


def learned(key: str, default: Any = None) -> Any:
    """A field that `fit` sets. A key such as `sigma_` is the estimator's attribute."""
    return field(default=default, metadata={"key": key})


def rule(name: str) -> Any:
    """A rule of reading, which holds unless a migration has exempted an older fit."""
    return field(default=True, metadata={"rule": name})


def _is_part(value: Any) -> bool:
    return is_dataclass(value) and not callable(value)  # as a user's function may be


def _leaves(part: Any) -> Iterator[tuple[Field[Any], Any]]:
    for own in fields(part):
        value = getattr(part, own.name)
        yield from _leaves(value) if _is_part(value) else [(own, value)]


def settings_of(part: Any) -> dict[str, Any]:
    return {own.name: value for own, value in _leaves(part) if not own.metadata}


def learned_by(part: Any) -> dict[str, Any]:
    return {
        f.metadata["key"]: plain(v) for f, v in _leaves(part) if "key" in f.metadata
    }


def plain(value: Any) -> Any:
    """With tuples in place of named ones, whose classes a pickle must not name."""
    is_ours = hasattr(value, "_fields") and not callable(value)
    return tuple(map(plain, value)) if is_ours else value


def store(part: Any, schema: Schema) -> dict[str, Any]:
    rules = [(f.metadata["rule"], v) for f, v in _leaves(part) if "rule" in f.metadata]
    form = schema.to_state() | {"waived": [name for name, holds in rules if not holds]}
    return learned_by(part) | {"_settings": settings_of(part), "_form": form}


def restore(part: _Part, state: dict[str, Any]) -> _Part:
    """Give a part, which has its arguments, the other fields that were stored."""
    changes = {}
    for own in fields(part):  # type: ignore[arg-type]
        if _is_part(value := getattr(part, own.name)):
            changes[own.name] = restore(value, state)
        elif "rule" in own.metadata:
            changes[own.name] = own.metadata["rule"] not in state["_form"]["waived"]
        elif own.metadata.get("key") in state:
            stored = state[own.metadata["key"]]
            changes[own.name] = (
                value._make(stored) if hasattr(value, "_make") else stored
            )
    return replace(part, **changes)  # type: ignore[type-var]
