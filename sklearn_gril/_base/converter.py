"""What every transformer from samples to one object each has in common."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin
from sklearn.utils import gen_batches
from sklearn.utils.validation import check_is_fitted

from .._complex.packed_list import _BifiltrationList
from .._utils.batches import MAX_BATCH, Batch, map_batches
from .._utils.samples import like_input
from .._utils.state import StoredEstimator, restored_on_error
from .legend import Legend
from .settings import SettingsMixin

_Self = TypeVar("_Self", bound="Converter")


# scikit-learn must not wrap a list of objects in a DataFrame.
class Converter(  # type: ignore[call-arg]
    SettingsMixin, TransformerMixin, StoredEstimator, auto_wrap_output_keys=None
):
    _result_noun = "bifiltration"
    _result_list: type[list[Any]] = _BifiltrationList

    @abstractmethod
    def _fit(self, samples: list[Any]) -> list[Any]:
        """Learn from the samples. Return them, in any form that `_convert` takes."""

    @abstractmethod
    def _convert(self, batch: Batch) -> list[Any]:
        """The result for each sample."""

    def _legends(self, *sample: Any) -> list[Legend]:
        """What x and y mean, if this step scales them.

        With scale="sample", the scale can be undone only if the sample is given.
        """
        return []

    def _origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """Map positions in a result to positions in the sample that it came from."""
        return positions

    def fit(self: _Self, X: Any, y: Any = None) -> _Self:
        """Learn what later samples must look like, and the scale of any axes.

        Parameters
        ----------
        X : sequence of samples
            The training samples, in a list, tuple, array, Series or one-column
            DataFrame.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        with self._fitting(X) as samples:
            self._fit(samples)
        return self

    def transform(self, X: Any) -> Any:
        """Turn each sample into a scaled bifiltration.

        :class:`DelayEmbedding` turns each into a point cloud instead.

        Parameters
        ----------
        X : sequence of samples
            The samples, in a list, tuple, array, Series or one-column DataFrame.

        Returns
        -------
        list
            One result for each sample. For pandas input it is a Series with the same
            index.
        """
        check_is_fitted(self)
        results = map_batches(self._convert, self._samples_to_transform(X), self)
        return like_input(self._result_list(results), X, self._result_noun)

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit to the samples and transform them, computing each axis only once.

        Parameters
        ----------
        X : sequence of samples
            The training samples, in a list, tuple, array, Series or one-column
            DataFrame.
        y : None
            Ignored.

        Returns
        -------
        list
            One result for each sample. For pandas input it is a Series with the same
            index.
        """
        with restored_on_error(self):
            with self._fitting(X) as samples:
                results = self._fit(samples)
            # In place, so that memory does not double.
            for part in gen_batches(len(results), MAX_BATCH):
                results[part] = self._convert(Batch(results, part))
        return like_input(self._result_list(results), X, self._result_noun)

    def set_output(self: _Self, *, transform: str | None = None) -> _Self:
        """Do nothing, since the output is a list of objects and not a table.

        This method exists so that `set_output` can be called on a whole pipeline.

        Parameters
        ----------
        transform : str, default=None
            Ignored.

        Returns
        -------
        self
        """
        return self

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Get the name of the output, which counts as a single column.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        check_is_fitted(self)
        return np.array([self._result_noun], dtype=object)
