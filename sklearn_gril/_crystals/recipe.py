"""The recommended features of crystals, as one transformer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._estimators.recipe import Recipe
from .._utils.validation import check_integer, check_real
from .kind import Crystals


class CrystalGRIL(Recipe):
    """Turn crystals into features of their clusters, channels and pores.

    A sample is a periodic ``ase.Atoms``, or anything with ``to_ase_atoms()``, such as a
    ``Structure`` from pymatgen. It is reduced to its primitive cell, and its symmetry
    is made exact. So the features do not depend on the cell, the origin or the order of
    atoms. To predict from them, give this recipe to :class:`GRILRegressor` or
    :class:`GRILClassifier`. It needs ASE and spglib, which are the extra ``crystals``.

    The features come from *pairs* of *axes*. One axis is the radius of balls that grow
    around the atoms, and the other is a function that decides which atoms are present.
    At each of a lattice of such thresholds, the *centres*, a feature is the *width* of
    the largest region around it over which a piece, a loop or a void lasts.

    By default the radius is paired with each of these functions, once from low to high
    and once from high to low:

    - ``"electronegativity"``, on Pauling's scale, and ``"atomic_number"``;
    - ``"density"`` and ``"density24"``, the mean distance to the 5 and to the 24
      nearest atoms;
    - ``"to.metal"``, ``"to.O"``, ``"to.N"`` and ``"to.H"``, the distance to the nearest
      such atom;
    - each mark, as in ``"mark.initial_charges"``; and if it has negative values, its
      size, as in ``"abs.initial_charges"``.

    At large radii, the three longest-lasting loops and voids are lines and sheets that
    run through the whole crystal. So the rings and cages begin at rank 4.

    Only the scales of marks and of your own functions are learned. The others are
    fixed, so an element that no training crystal had still has its place. Pooled
    features, and the counts of :class:`CellCounts`, are for one cubic angstrom. A
    :class:`GRILVectorizer` gives those of the whole primitive cell.

    Read more in the :doc:`User Guide </crystals>`.

    Parameters
    ----------
    marks : sequence of str, default=()
        The names of arrays of the ``Atoms`` with a number for each atom, such as
        ``"initial_charges"``. Atoms whose marks differ, by over a thousandth of the
        largest, are no copies of each other. So marks can enlarge the primitive cell.
    symprec : float or None, default=0.01
        The distance in angstroms within which spglib takes atoms for symmetric. It
        covers the rounding in files. Where atoms miss their symmetric places by about
        this much, a small move can change the primitive cell and the features, so for
        loosely relaxed structures pass 0.1. None takes the cell as it is, which is much
        quicker for a large one with a defect.
    repeats : int, default=1
        How often the primitive cell is repeated along each lattice vector, up to 4. In
        one cell, the largest cage is no void, since it is its own neighbour and so has
        no outside. With 2 it is one, and can be drawn. That takes 8 times as long.
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes. ``"auto"`` takes those described above, and may also be an
        entry of the list, to add your own pairs to those. One axis of each pair must be
        ``"radius"``. The other is one of the names above, with any number of neighbours
        or any element, or a function from the primitive cell with its repeats, as an
        ``Atoms``, to one value for each of its atoms. Low values enter first, unless a
        minus sign stands before the name. An :class:`Axis` gives any axis a name or
        reverses it.
    grid_resolution : float or None, default=0.025
        The step to which values and widths are rounded, on axes that run from 0 to 1. A
        smaller step shows finer differences, and can take longer. None gives exact
        values, and is several times slower.
    n_centers : int or (int, int), default=(5, 10)
        The number of centres along each axis, or along x and along y. More centres
        catch narrower structures, but take longer, and doubling the number on both axes
        gives four times as many features.
    ell : int or sequence of int, default=1
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=4
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=("count", "sum", "norm")
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot.
    homology_dimensions : int or sequence of int, default=(0, 1, 2)
        What is measured: 0 for connected pieces, 1 for loops, such as the windows of a
        channel, and 2 for voids, such as cages.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    check_units : bool, default=True
        Whether `transform` raises an error for marks that seem to be in other units
        than in training. Set it to False if they are intended; that needs no new fit.
        Lengths must be in angstroms.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    pairs_ : list of (str, str)
        The names of the axes x and y of each pair. A minus sign marks an axis whose
        highest values enter first.
    centers_ : ndarray of shape (m, 2)
        The (x, y) of each centre, on the scaled axes that run from 0 to 1.
    feature_shape_ : tuple of int
        The shape to which one sample's features can be reshaped: (pair, homology
        dimension, ell, rank, centre). Pooled features follow the ranks.

    Examples
    --------
    >>> import numpy as np
    >>> from ase.build import bulk
    >>> from sklearn_gril import CrystalGRIL
    >>> salt = bulk("NaCl", "rocksalt", a=5.64)
    >>> np.allclose(*CrystalGRIL().fit_transform([salt, salt.repeat((2, 1, 3))]))
    True
    """

    def __init__(
        self,
        *,
        marks: Sequence[str] = (),
        symprec: float | None = 0.01,
        repeats: int = 1,
        pairs: str | Sequence[Any] = "auto",
        grid_resolution: float | None = 0.025,
        n_centers: int | tuple[int, int] = (5, 10),
        ell: int | tuple[int, ...] = 1,
        k_max: int = 4,
        pooling: str | tuple[str, ...] = ("count", "sum", "norm"),
        homology_dimensions: int | tuple[int, ...] = (0, 1, 2),
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.marks = marks
        self.symprec = symprec
        self.repeats = repeats
        self.pairs = pairs
        self.grid_resolution = grid_resolution
        self.n_centers = n_centers
        self.ell = ell
        self.k_max = k_max
        self.pooling = pooling
        self.homology_dimensions = homology_dimensions
        self.dtype = dtype
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _make_kind(self) -> Crystals:
        given: Any = self.marks
        is_one = isinstance(given, str) or not np.iterable(given)
        marks = [given] if is_one else list(dict.fromkeys(given))
        if not all(isinstance(name, str) for name in marks):
            raise TypeError(
                f"marks must list names of arrays of the Atoms; got {given!r}. Put a "
                "function in pairs."
            )
        if self.symprec is not None and check_real("symprec", self.symprec, 0) == 0:
            raise ValueError("symprec must be positive, or None.")
        repeats = check_integer("repeats", self.repeats, 1, 4)
        return Crystals(marks, self.symprec, repeats)
