"""How a recipe or a builder holds its kind of data."""

from abc import abstractmethod
from typing import Any

from sklearn.utils.validation import check_is_fitted

from .._axes.sources import sources_of
from .._input.schema import Schema
from .._kinds.kind import Asked, Fitted, Kind
from .._kinds.stored import learned_by
from .._utils.batches import Jobs
from .._utils.state import as_it_was_fitted
from .._utils.validation import check_flag


class KindMixin:
    """The estimator has its parameters, one `Fitted`, and a hook to make its kind."""

    check_units: bool
    _fitted: Any

    @abstractmethod
    def _make_kind(self) -> Kind:
        """The kind of data, with those of the arguments that it needs, checked."""

    def accept_edits(self) -> None:
        """Accept that a function of your own was edited after the fit.

        The scales were learned from its former values, so `transform` refuses to go on
        with an edited function. Call this if it still gives the same values, and
        otherwise fit again.
        """
        check_is_fitted(self)
        self._fitted = self._fitted.accepting_edits()

    def _fit_kind(self, X: Any, **asked: Any) -> list[Any]:
        """Take the other fields of `Asked`, and return the samples."""
        kind = self._make_kind()
        schema = Schema(kind.noun, check_flag("check_units", self.check_units))
        fitted, samples = kind.fit(X, Asked(Jobs.of(self), schema, **asked))
        self._fitted = fitted.accepting_edits()
        learned = learned_by(fitted.kind)
        vars(self).update((key, learned[key]) for key in learned if key.endswith("_"))
        return samples

    def _load(self) -> Fitted | None:
        if "_settings" not in (state := vars(self)):
            state.pop("_sources", None)
            return None
        return Fitted.from_state(state, as_it_was_fitted(self)._make_kind())

    def __getstate__(self) -> dict[str, Any]:
        state: Any = super().__getstate__()
        if "_fitted" not in vars(self):  # so that `memory=` misses after an edit
            state["_sources"] = sources_of(vars(self))
        return state
