"""The functions on a crystal's atoms, their names, and their fixed scales."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._axes.legend import Legend
from .._axes.pairs import Catalog, Named, name_function
from .._axes.scales import Scale, fixed_scale, learn_scale
from .._utils.validation import check_choice, check_result, import_extra
from .primitive import Crystal

# Pauling's, by atomic number from 0, with a line for each period. Helium, neon and
# argon have none, and get Allen's, up to 4. The heaviest elements get the actinides'.
_PAULING = """0.7
2.20 4
0.98 1.57 2.04 2.55 3.04 3.44 3.98 4
0.93 1.31 1.61 1.90 2.19 2.58 3.16 3.24
0.82 1.00 1.36 1.54 1.63 1.66 1.55 1.83 1.88 1.91 1.90 1.65 1.81 2.01 2.18 2.55 2.96
    3.00
0.82 0.95 1.22 1.33 1.60 2.16 1.90 2.20 2.28 2.20 1.93 1.69 1.78 1.96 2.05 2.10 2.66
    2.60
0.79 0.89 1.10 1.12 1.13 1.14 1.13 1.17 1.20 1.20 1.10 1.22 1.23 1.24 1.25 1.10 1.27
    1.30 1.50 2.36 1.90 2.20 2.20 2.28 2.54 2.00 1.62 1.87 2.02 2.00 2.20 2.20
0.70 0.90 1.10 1.30 1.50 1.38 1.36 1.28 1.13 1.28 1.30"""
_ELECTRONEGATIVITIES = np.array(_PAULING.split(), dtype=float)
_NONMETALS = [0, 1, 2, *range(5, 11), *range(14, 19), *range(32, 37), *range(51, 55)]
_NONMETALS += [85, 86]

# The values that are scaled to 0, 0.1, ..., 1, with lengths in angstroms. They lie
# closest where frameworks differ most, and part the commonest elements.
_KNOTS = {
    "radius": (0.59, 1.33, 1.71, 2.09, 2.52, 3.03, 3.64, 4.41, 5.62, 8.15, 15.5),
    "density": (1.1, 1.3, 1.54, 1.83, 2.17, 2.57, 3.04, 3.61, 4.27, 5.06, 6.0),
    "to": (0.9, 1.18, 1.54, 2.01, 2.62, 3.42, 4.47, 5.83, 7.62, 9.95, 13.0),
    "atomic_number": (0, 2.5, 6.5, 7.5, 8.5, 10.5, 18.5, 26.5, 30.5, 54.5, 118),
    "electronegativity": (0.6, 1.15, 1.5, 1.7, 1.95, 2.3, 2.57, 2.9, 3.3, 3.7, 4.0),
}
_DENSITY = re.compile(r"density([1-9]\d{0,2})?", re.ASCII)
_AUTO = "electronegativity", "atomic_number", "density", "density24"
_AUTO_TARGETS = "metal", "O", "N", "H"


class Function(NamedTuple):
    kind: str  # one of `_KNOTS`; "mark", "abs" or "own"
    argument: Any = None  # a count, an element, an array's name or a user's function

    def checked(self, marks: Sequence[str]) -> "Function":
        check_choice("A function", self.kind, (*_KNOTS, "mark", "abs", "own"))
        if self.kind in ("mark", "abs"):
            check_choice("A mark", self.argument, marks)
        return self

    def values(self, crystal: Crystal, name: str) -> NDArray[np.float64]:
        (kind, argument), numbers = self, crystal.numbers
        if kind == "own":
            found = [
                check_result(
                    name, argument(own), numbers.shape, "primitive atom"
                ).copy()
                for own in crystal.as_atoms()
            ]
            if not np.array_equal(found[0], found[-1]):
                raise ValueError(
                    f"{name} reads an array that differs among the copies of an atom. "
                    "Name that array in marks, which keeps such atoms apart."
                )
            return found[0]
        if kind in ("mark", "abs"):
            values = crystal.given.arrays[argument][crystal.rows].astype(float)
            return values if kind == "mark" else np.abs(values)
        if kind == "density":
            return crystal.torus.spacings([argument], False)[0]
        if kind == "electronegativity":
            return _ELECTRONEGATIVITIES.take(numbers, mode="clip")
        if kind == "atomic_number":
            return numbers.astype(float)
        is_target = numbers == argument if argument else ~np.isin(numbers, _NONMETALS)
        if not is_target.any():
            return np.full(len(numbers), _KNOTS["to"][-1])
        return crystal.torus.distances_to(np.flatnonzero(is_target))

    def scale(self, falls: bool, training: list[NDArray[np.float64]]) -> Scale:
        """`training` has the samples' values, if the scale is not fixed."""
        if self.is_fixed:
            return fixed_scale(_KNOTS[self.kind], falls)
        return learn_scale("quantile", [-own if falls else own for own in training])

    @property
    def is_fixed(self) -> bool:
        return self.kind in _KNOTS

    def describe(self, name: str) -> Legend:
        name = name.removeprefix("mark.")
        label = {
            "radius": "radius",
            "density": f"mean distance to {self.argument} neighbours",
            "to": name.replace("to.", "distance to ", 1),
        }.get(self.kind)
        return Legend(name, f"{label} (\N{ANGSTROM SIGN})" if label else name)


class CrystalCatalog(Catalog):
    def __init__(self, marks: Sequence[str], signed: Sequence[str]) -> None:
        """`signed` are the marks that have negative values."""
        symbols = import_extra("ase.data", "crystals", "CrystalGRIL").chemical_symbols
        self._marks = marks
        self._known = {
            **{name: Function(name) for name in ("radius", *_AUTO[:2])},
            **{f"to.{s}": Function("to", z) for z, s in enumerate(symbols) if z},
            "to.metal": Function("to", 0),
            **{f"{k}.{m}": Function(k, m) for m in marks for k in ("mark", "abs")},
        }
        names = [*_AUTO, *(f"to.{target}" for target in _AUTO_TARGETS)]
        names += [f"mark.{own}" for own in marks] + [f"abs.{own}" for own in signed]
        self.recommended = [(s + name, "radius") for name in names for s in ("", "-")]

    def find(self, name: str) -> Named | None:
        if parts := _DENSITY.fullmatch(name):
            return Named(Function("density", int(parts[1] or 5)), name)
        return Named(self._known[name], name) if name in self._known else None

    def find_column(self, name: str) -> Named | None:
        return self.find(f"mark.{name}")

    def adopt(self, given: Any) -> Named | None:
        is_own = callable(given)
        return Named(Function("own", given), name_function(given)) if is_own else None

    def match(self, x: Named, y: Named) -> tuple[Named, Named]:
        if [x.function.kind, y.function.kind].count("radius") != 1:
            raise ValueError(
                "One axis of a crystal must be 'radius', and the other a function on "
                "the atoms."
            )
        return x, y

    def list_axes(self) -> str:
        return (
            f"'radius', {', '.join(map(repr, _AUTO))}, 'to.metal'; 'to.' and an "
            "element, such as 'to.Zn'; 'mark.' or 'abs.' and one of the marks "
            f"{list(self._marks)}; or a function of an ase.Atoms"
        )
