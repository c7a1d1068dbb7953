"""XGBoost for any labels. Pickles name this module, so it must not move."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.preprocessing import LabelEncoder
from sklearn.utils.multiclass import check_classification_targets

from ._utils.state import open_state, seal_state
from ._utils.validation import import_extra

import_extra("xgboost", "xgboost", "The 'xgboost' classifier")

from xgboost import XGBClassifier  # noqa: E402


class XGBoostClassifier(XGBClassifier):
    """`xgboost.XGBClassifier`, which itself insists on the labels 0 to n - 1."""

    def fit(
        self,
        X: Any,
        y: Any,
        *,
        sample_weight: Any = None,
        eval_set: Any = None,
        **fit_params: Any,
    ) -> "XGBoostClassifier":
        check_classification_targets(y)
        encoder = LabelEncoder().fit(y)
        if eval_set is not None:
            eval_set = [(rows, encoder.transform(labels)) for rows, labels in eval_set]
        # The parent checks the codes against `classes_`, and overwrites `objective`,
        # which would break a later fit on two classes.
        self.__dict__.pop("_labels", None)
        objective = self.objective
        super().fit(
            X,
            encoder.transform(y),
            sample_weight=sample_weight,
            eval_set=eval_set,
            **fit_params,
        )
        self.objective = objective
        self._labels = encoder.classes_
        return self

    @property
    def classes_(self) -> NDArray[Any]:
        return self._labels if "_labels" in vars(self) else super().classes_

    def predict(
        self, X: Any, *, output_margin: bool = False, **params: Any
    ) -> NDArray[Any]:
        predicted = super().predict(X, output_margin=output_margin, **params)
        return predicted if output_margin else self.classes_[predicted.astype(np.intp)]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = False
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(open_state(type(self), state))
