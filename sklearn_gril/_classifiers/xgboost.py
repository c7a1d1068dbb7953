"""XGBoost for any labels and feature names. Pickles name this module."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.preprocessing import LabelEncoder
from sklearn.utils.multiclass import check_classification_targets

from .._utils.data_frames import translate_column_names
from .._utils.state import checking_state, open_state, restored_on_error, seal_state
from .._utils.validation import import_extra

import_extra("xgboost", "xgboost", "The 'xgboost' classifier")

from xgboost import XGBClassifier  # noqa: E402

_LABELS = "sklearn_gril_labels"  # an attribute of the booster, and so of its files
# XGBoost refuses these in a feature's name, so it is shown rare lookalikes.
_REFUSED, _LOOKALIKES = "[]<", "\u27e6\u27e7\u227a"


def _readable(X: Any) -> Any:
    return translate_column_names(X, str.maketrans(_REFUSED, _LOOKALIKES))


def _with_any_names(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def renamed(self: Any, X: Any, *args: Any, **params: Any) -> Any:
        return method(self, _readable(X), *args, **params)

    return renamed


class XGBoostClassifier(XGBClassifier):
    """`xgboost.XGBClassifier`, which itself insists on the labels 0 to n - 1."""

    # With the parent's signatures, metadata routing offers all of its arguments.
    @wraps(XGBClassifier.fit)
    def fit(
        self, X: Any, y: Any, *, eval_set: Any = None, **params: Any
    ) -> "XGBoostClassifier":
        check_classification_targets(y)
        encoder = LabelEncoder().fit(y)
        if eval_set is not None:
            eval_set = [
                (_readable(rows), encoder.transform(labels))
                for rows, labels in eval_set
            ]
        # The parent checks the codes against `classes_`, and overwrites `objective`,
        # which would break a later fit on two classes.
        with restored_on_error(self):
            self.__dict__.pop("_labels", None)
            objective = self.objective
            super().fit(_readable(X), encoder.transform(y), eval_set=eval_set, **params)
            self.objective = objective
            self._labels = encoder.classes_
        return self

    def get_xgb_params(self) -> dict[str, Any]:
        """`set_params` hands these to a fitted booster, which must keep its classes."""
        params = super().get_xgb_params()
        if getattr(self, "n_classes_", 2) > 2 and self.objective != "multi:softmax":
            params["objective"] = "multi:softprob"
        return params

    @wraps(XGBClassifier.predict)
    def predict(
        self, X: Any, *, output_margin: bool = False, **params: Any
    ) -> NDArray[Any]:
        predicted = super().predict(_readable(X), output_margin=output_margin, **params)
        return predicted if output_margin else self.classes_[predicted.astype(np.intp)]

    predict_proba = _with_any_names(XGBClassifier.predict_proba)
    apply = _with_any_names(XGBClassifier.apply)

    @property
    def classes_(self) -> NDArray[Any]:
        return self._labels if "_labels" in vars(self) else super().classes_

    @property
    def feature_names_in_(self) -> NDArray[Any]:
        as_typed = str.maketrans(_LOOKALIKES, _REFUSED)
        return np.array(
            [name.translate(as_typed) for name in super().feature_names_in_]
        )

    def save_model(self, fname: Any) -> None:
        """Save XGBoost's own file, with the labels among its attributes."""
        if (labels := vars(self).get("_labels")) is not None:
            plain = labels.astype(np.int64) if labels.dtype.kind in "mM" else labels
            pair = [plain.tolist(), labels.dtype.str]
            text = json.dumps(pair, default=np.generic.item)
            self.get_booster().set_attr(**{_LABELS: text})
        super().save_model(fname)

    def load_model(self, fname: Any) -> None:
        """Load such a file. One without labels predicts 0 to n - 1."""
        if self.__sklearn_is_fitted__():
            self.get_booster().set_attr(**{_LABELS: None})
        super().load_model(fname)
        self.__dict__.pop("_labels", None)
        if text := self.get_booster().attr(_LABELS):
            self._labels = np.array(*json.loads(text))
            self._check_labels()

    def _check_labels(self) -> None:
        n_classes = getattr(self, "n_classes_", len(self._labels))
        if self._labels.shape != (n_classes,):
            raise ValueError(
                f"{self._labels!r} are not the labels of {n_classes} classes."
            )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = False
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(open_state(type(self), state))
        if "_labels" in vars(self):
            with checking_state(type(self)):
                self._check_labels()
