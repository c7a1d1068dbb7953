"""The recommended features of molecules, as one transformer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._estimators.recipe import Recipe
from .kind import Molecules


class MoleculeGRIL(Recipe):
    """Turn molecules into features of their fragments and rings.

    A sample is a SMILES string or an RDKit ``Mol``, and needs no conformer. It is read
    with implicit hydrogens and aromatic rings, however it is written. To predict from
    the features, give this recipe to :class:`GRILRegressor` or :class:`GRILClassifier`.
    It needs RDKit, which is the extra ``chemistry``.

    The features come from *pairs* of properties of the atoms, called *axes*. A
    threshold on each selects some atoms and the bonds between them. At each of a
    lattice of such thresholds, the *centres*, a feature is the *width* of the largest
    region around it over which a fragment or a ring lasts.

    By default every two of these axes make a pair, once with both rising and once with
    both falling. Values are replaced by their quantiles among the training molecules.

    - ``"mass"``, the atom's mass;
    - ``"partial_charge"`` and ``"hydrogen_charge"``, Gasteiger's charges of the atom
      and of its hydrogens. An atom for which the method has no parameters, as most
      metals, gets its formal charge and draws none from its neighbours;
    - ``"logp"`` and ``"refractivity"``, Crippen's contributions of the atom with its
      hydrogens;
    - ``"estate"``, the electrotopological state of Kier and Hall;
    - ``"bond_order"``, ``"degree"``, and the heat kernel signature ``"hks10"``.

    Read more in the :doc:`User Guide </molecules>`.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes. ``"auto"`` takes the 72 described above, and may also be an
        entry of the list, to add your own pairs to those. An axis is one of those
        names; ``"element"``, which goes from the commonest element to the rarest; any
        name or descriptor that :class:`GraphGRIL` takes; or a function from the
        ``Mol``, with implicit hydrogens, to one value for each atom. Low values enter
        first, unless a minus sign stands before the name. An :class:`Axis` gives any
        axis a name or reverses it.
    grid_resolution : float or None, default=0.01
        The step to which values and widths are rounded, on axes that run from 0 to 1. A
        smaller step shows finer differences, and can take longer. None gives exact
        values, and is several times slower.
    n_centers : int or (int, int), default=5
        The number of centres along each axis, or along x and along y. More centres
        catch narrower structures, but take longer, and doubling the number on both axes
        gives four times as many features.
    ell : int or sequence of int, default=1
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=2
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=("count", "sum")
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected fragments, and 1 for rings.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    check_units : bool, default=True
        As in :class:`GraphGRIL`. It concerns only attributes, and no default axis.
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
    >>> from sklearn_gril import MoleculeGRIL
    >>> recipe = MoleculeGRIL().fit(["CCO", "c1ccccc1O"])
    >>> recipe.pairs_[:2]
    [('mass', 'partial_charge'), ('-mass', '-partial_charge')]
    """

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 5,
        ell: int | tuple[int, ...] = 1,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = ("count", "sum"),
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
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

    def _make_kind(self) -> Molecules:
        return Molecules()
