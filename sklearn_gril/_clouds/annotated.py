"""An `AnnData` as a table: the columns of its `obs`, and then one for each gene."""

from collections.abc import Iterable, Mapping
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


def dense_floats(what: str, matrix: Any) -> _Floats:
    if is_instance(matrix, "dask.array", "Array"):
        matrix = matrix.compute()
    return as_floats(what, matrix.toarray() if sparse.issparse(matrix) else matrix)


class Annotated:
    """It answers as a `Frame` does, and reads only the genes that it is asked for."""

    def __init__(self, data: Any) -> None:
        if not is_frame(data.obs):
            raise TypeError("The AnnData is lazy. Pass its to_memory().")
        self.data, self._obs = data, Frame.read(data.obs)
        self._n_obs_columns = len(self._obs.names)
        self.names = self._obs.names + data.var_names.tolist()

    @cached_property
    def by_rows(self) -> Any:
        """The data in a form whose rows can be indexed, unlike a view of a file."""
        is_view_of_file = self.data.isbacked and self.data.is_view
        return self.data.to_memory() if is_view_of_file else self.data

    def entry(self, key: str) -> Any:
        if key not in self.data.obsm:
            raise ValueError(
                f"The AnnData has no obsm[{key!r}]. Pass the key of its positions as "
                f"coordinates, which is one of {list(self.data.obsm)}; or a list of "
                "columns of obs."
            )
        return self.data.obsm[key]

    def key_of(self, coordinates: list[Any] | str | None) -> str | None:
        """The entry of `obsm` that holds these coordinates, or None if `obs` does."""
        if not isinstance(coordinates, list):
            return coordinates or "spatial"
        if coordinates and coordinates[0] not in self.names:
            for key, entry in self.data.obsm.items():
                if is_frame(entry) and set(coordinates) <= set(Frame.read(entry).names):
                    return key
        return None

    def slides(self) -> list[Any]:
        """The keys of `uns["spatial"]`, but for those that `obs` shows to be absent."""
        listed = self.data.uns.get("spatial")
        items = listed.items() if isinstance(listed, Mapping) else ()
        keys = [key for key, slide in items if isinstance(slide, Mapping)]
        if len(keys) < 2:
            return keys
        for j in range(self._n_obs_columns):
            if self._obs.is_numeric(j):
                continue
            if (found := set(map(str, self._obs.items(j)))) <= set(keys):
                return [key for key in keys if key in found]
        return keys

    def part(self, rows: NDArray[np.intp]) -> Any:
        """Those rows. A view of data in memory would take all rows into its pickle."""
        view = self.by_rows[rows]
        if view.isbacked:
            return view
        fields = {name: getattr(view, name) for name in ("X", "obs", "var")}
        fields = {k: v if v is None else v.copy() for k, v in fields.items()}
        for name in "obsm", "varm", "obsp", "varp", "layers":
            items = getattr(view, name).items()  # X may be among them, under None
            fields[name] = {k: v.copy() for k, v in items if k is not None}
        uns = dict(view.uns)  # shared, since it may hold an image of each slide
        if slides := Annotated(view).slides():
            uns["spatial"] = {key: uns["spatial"][key] for key in slides}
        return type(view)(**fields, uns=uns, raw=view.raw and view.raw.copy())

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
        return dense_floats("X", matrix[:, distinct])[:, position]

    def is_categorical(self, position: int) -> bool:
        return position < self._n_obs_columns and self._obs.is_categorical(position)

    def present(
        self, position: int, keeps_nan: bool = False
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        if position < self._n_obs_columns:
            return self._obs.present(position, keeps_nan)
        (values,) = self.numbers("The gene", [position])
        return values[~np.isnan(values)], ~np.isnan(values)
