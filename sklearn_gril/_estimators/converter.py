"""What every transformer from samples to one object each has in common."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin
from sklearn.utils import Tags, gen_batches
from sklearn.utils.validation import check_is_fitted

from .._axes.legend import Legend
from .._complex.packed_list import _BifiltrationList
from .._input.layout import Layout
from .._utils.batches import MAX_BATCH, Batch, Jobs, map_batches
from .._utils.samples import like_input, takes_sequences
from .._utils.state import StoredEstimator, fitted_of, restored_on_error

_Self = TypeVar("_Self", bound="Converter")


class Conversion(Protocol):
    """What a converter holds as `_fitted`. A builder's is a `Fitted`."""

    def samples(self, X: Any) -> list[Any]: ...

    def convert(self, batch: Batch) -> list[Any]:
        """The result for each sample."""

    def legends(self, *sample: Any) -> list[list[Legend]]:
        """For its one pair, what x and y mean; or nothing, if it has no axes."""

    def lay_out(self, sample: Any) -> Layout | None:
        """A valid sample as it is drawn, or None if it is drawn as its complex."""

    def origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """Map positions in a result to positions in the sample that it came from."""


# scikit-learn must not wrap a list of objects in a DataFrame.
class Converter(TransformerMixin, StoredEstimator, auto_wrap_output_keys=None):
    _fitted: Conversion
    _result_noun = "bifiltration"
    _result_list: type[list[Any]] = _BifiltrationList

    @abstractmethod
    def _fit(self, X: Any) -> list[Any]:
        """Set `_fitted`. Return the samples, in any form that it can convert."""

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
        self._fit(X)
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
        fitted = fitted_of(self)
        results = map_batches(fitted.convert, fitted.samples(X), Jobs.of(self))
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
            results = self._fit(X)
            # In place, so that memory does not double.
            for part in gen_batches(len(results), MAX_BATCH):
                results[part] = self._fitted.convert(Batch(results, part))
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

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_fitted")

    def __sklearn_tags__(self) -> Tags:
        return takes_sequences(super().__sklearn_tags__())
