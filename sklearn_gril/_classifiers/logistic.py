"""Logistic regression where scikit-learn prefers `alpha`. Pickles name this module."""

import math
from functools import wraps
from numbers import Real
from typing import Any

from sklearn import linear_model

_INVERSE_OF = {"C": "alpha", "alpha": "C"}


class LogisticRegression(linear_model.LogisticRegression):
    """scikit-learn's from 1.10 on, with ``C = 1 / alpha``. Either may be set."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name in _INVERSE_OF and isinstance(value, Real):
            inverse = 1 / float(value) if value else math.inf
            known = self.__dict__.get(_INVERSE_OF[name])
            # `clone` insists on getting back the very numbers that it passed.
            if not (isinstance(known, Real) and math.isclose(known, inverse)):
                self.__dict__[_INVERSE_OF[name]] = inverse

    @wraps(linear_model.LogisticRegression.fit)
    def fit(self, *args: Any, **kwargs: Any) -> "LogisticRegression":
        given = self.__dict__["C"]
        if isinstance(given, Real):
            self.__dict__["C"] = "deprecated"  # the parent's word for "not given"
        try:
            return super().fit(*args, **kwargs)
        finally:
            self.__dict__["C"] = given
