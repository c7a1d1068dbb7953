"""The weights that a model gave its pairs."""

from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from .._utils.validation import check_integer
from ..inspection._model import Model
from ._axes import BARE, FOUND, PRESENT, as_typed, one_axes


def plot_pair_weights(model: Any, *, max_bars: int = 15, ax: Any = None) -> Any:
    """Draw the weights of a model's pairs and covariates as a bar chart.

    The heaviest is at the top. A pair's bar has one part for its GRIL features and one
    for its counts. The weights say what the model uses, and not what it needs: of two
    pairs that tell the same, it may drop either.

    Read more in the :doc:`User Guide </models>`.

    Parameters
    ----------
    model : estimator
        A fitted :class:`~sklearn_gril.GRILClassifier` or
        :class:`~sklearn_gril.GRILRegressor`, or a search or pipeline that ends in one.
    max_bars : int, default=15
        The most bars to draw. If more pairs and covariates have a weight, the axis
        label says how much of it is left out.
    ax : Axes, default=None
        The matplotlib axes to draw on. By default, new ones are made.

    Returns
    -------
    Axes
    """
    model, _ = Model(model).weighing("plot_pair_weights")
    pairs, covariates = model.pair_weights_, model.covariate_weights_
    names = [*map("{}, {}".format, pairs.x, pairs.y), *covariates]
    parts = np.zeros((3, len(names)))
    parts[:2, : len(pairs.x)] = pairs.gril, pairs.counts
    parts[2, len(pairs.x) :] = list(covariates.values())
    totals = parts.sum(axis=0)
    used = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
    shown, rest = np.split(used, [check_integer("max_bars", max_bars, 1)])

    ax = one_axes(ax, figsize=(6, 1 + 0.25 * max(len(shown), 4)))
    rows, lefts = np.arange(len(shown)), parts.cumsum(axis=0) - parts
    styles = ("GRIL", FOUND), ("counts", PRESENT), ("covariate", BARE)
    for (label, color), widths, left in zip(styles, parts, lefts, strict=True):
        if widths[shown].any():
            ax.barh(rows, widths[shown], left=left[shown], label=label, color=color)
    ax.set_yticks(rows, [as_typed(names[i]) for i in shown])
    ax.xaxis.set_major_formatter(PercentFormatter(1, 0))
    others = f"; {len(rest)} more have {totals[rest].sum():.0%}" * bool(len(rest))
    ax.set(xlabel=f"weight{others}", ylim=(len(shown) - 0.4, -0.6))
    ax.legend(loc="lower right")
    return ax
