"""An `AnnData` as a table: the columns of its `obs`, and then one for each gene."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._utils.data_frames import Frame, is_frame
from .._utils.validation import as_floats, is_instance

_Floats = NDArray[np.float64]


def is_annotated(value: Any) -> bool:
    return is_instance(value, "anndata", "AnnData")


class Annotated:
    """It answers as a `Frame` does, and reads only the genes that it is asked for."""

    def __init__(self, data: Any) -> None:
        self.data, self._obs = data, Frame.read(data.obs)
        self._n_obs_columns = len(self._obs.names)
        self.names = self._obs.names + data.var_names.tolist()

    @cached_property
    def by_rows(self) -> Any:
        """The data in a form whose rows can be indexed, unlike a view of a file."""
        is_view_of_file = self.data.isbacked and self.data.is_view
        return self.data.to_memory() if is_view_of_file else self.data

    def positions(self, key: str) -> tuple[_Floats, list[Any]]:
        """An entry of `obsm`, and the names of its columns."""
        if key not in self.data.obsm:
            raise ValueError(
                f"The AnnData has no obsm[{key!r}]. Pass the key of its positions as "
                f"coordinates, which is one of {list(self.data.obsm)}; or a list of "
                "columns of obs."
            )
        entry, what = self.data.obsm[key], f"obsm[{key!r}]"
        if is_frame(entry):
            frame = Frame.read(entry)
            return np.ascontiguousarray(frame.numbers(f"In {what},").T), frame.names
        points = as_floats(what, entry.toarray() if sparse.issparse(entry) else entry)
        if points.ndim != 2 or points.shape[1] == 0:
            raise ValueError(f"{what} must be a table; got the shape {points.shape}.")
        return points, [f"{key} {j + 1}" for j in range(points.shape[1])]

    def numbers(self, what: str, positions: Iterable[int]) -> _Floats:
        chosen = np.array(list(positions), dtype=np.intp)
        rows, is_gene = (
            np.empty((len(chosen), len(self.data))),
            chosen >= self._n_obs_columns,
        )
        if not is_gene.all():
            rows[~is_gene] = self._obs.numbers(what, chosen[~is_gene].tolist())
        if is_gene.any():
            rows[is_gene] = self._genes(chosen[is_gene] - self._n_obs_columns).T
        return rows

    def _genes(self, genes: NDArray[np.intp]) -> _Floats:
        if (matrix := self.data.X) is None:
            raise ValueError("The AnnData has no X, from which to read its genes.")
        distinct, position = np.unique(genes, return_inverse=True)  # as h5py needs them
        found = matrix[:, distinct]
        return as_floats("X", found.toarray() if sparse.issparse(found) else found)[
            :, position
        ]

    def is_categorical(self, position: int) -> bool:
        return position < self._n_obs_columns and self._obs.is_categorical(position)

    def present(
        self, position: int, keeps_nan: bool = False
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        if position < self._n_obs_columns:
            return self._obs.present(position, keeps_nan)
        (values,) = self.numbers("The gene", [position])
        return values[~np.isnan(values)], ~np.isnan(values)
