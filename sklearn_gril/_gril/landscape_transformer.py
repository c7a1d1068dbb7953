"""What the vectorizer shares with the recipes."""

from typing import Any

import numpy as np
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._utils.samples import SequenceInputMixin
from .._utils.state import StoredEstimator
from .arguments import check_plan
from .plan import Plan


class LandscapeTransformer(SequenceInputMixin, TransformerMixin, StoredEstimator):
    """A row is one plan's features, for each of a sample's bifiltrations in turn."""

    _plan_state: dict[str, Any]

    def _store_plan(self, plan: Plan, *n_bifiltrations: int) -> None:
        self._plan_state = plan.to_state()
        self.centers_ = plan.centers.copy()
        self.feature_shape_ = (*n_bifiltrations, *plan.shape)

    def _plan(self) -> Plan:
        check_is_fitted(self)
        return Plan(**self._plan_state)

    def _restore_fit(self) -> None:
        if hasattr(self, "_plan_state") or hasattr(self, "centers_"):
            plan = check_plan(Plan(**self._plan_state))
            shape = tuple(self.feature_shape_)
            if (
                shape[-4:] != plan.shape
                or np.shape(self.centers_) != plan.centers.shape
            ):
                raise ValueError(
                    f"Its plan does not give features of the shape {shape}."
                )
            self._plan_state = plan.to_state()
