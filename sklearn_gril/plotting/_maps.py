"""Anything with a value for each feature, as maps over the centres."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.legend import Legend
from .._base.recipe import Recipe
from .._complex.access import check_bifiltration
from .._gril.plan import Plan
from .._gril.vectorizer import GRILVectorizer
from .._utils.validation import (
    as_floats,
    check_choice,
    check_flag,
    check_integer,
    check_real,
)
from ..inspection import compare_groups
from ..inspection._model import Model
from ._axes import as_typed
from ._pairs import bifiltration_of
from ._panels import Group, draw_panels

_Floats = NDArray[np.float64]


def plot_feature_map(
    values: ArrayLike,
    vectorizer: Any,
    *,
    pair: int | None = None,
    label: str | None = None,
    cmap: Any = None,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw a value for each feature, such as weights or importances, as maps.

    Parameters
    ----------
    values : array-like of shape (n_features,)
        A row of features, a ``coef_`` or ``feature_importances_``. Features that a
        selector has dropped are left blank.
    vectorizer : estimator
        The fitted recipe, pipeline or vectorizer that made the features. The first two
        give the axes their names and units.
    pair : int, default=None
        For a recipe, the index of a pair of axes, as in its ``pairs_``; in a union,
        those of the parts are counted in turn. By default the pair with the greatest
        total magnitude.
    label : str, default=None
        The colour bar's label.
    cmap : str or Colormap, default=None
        By default a diverging one if any value is negative.
    ax : array-like of Axes, default=None
        A row for each dimension and ell, and a column for each k.

    Returns
    -------
    ndarray of Axes
    """
    table = as_floats("values", values)
    if table.ndim == 0 or table.size != table.shape[-1]:
        raise ValueError(f"values must be one row; got the shape {table.shape}.")
    model = Model(vectorizer)
    by_pair = model.by_pair(table.reshape(1, -1))
    pair = _choose_pair(pair, [np.nansum(np.abs(maps)) for maps in by_pair])
    source, own = model.pairs[pair]
    return _draw_ks(by_pair[pair][0], source.plan, source.axes()[own], label, cmap, ax)


def plot_landscapes(
    bifiltration: Any,
    vectorizer: Any = None,
    *,
    pair: int | None = None,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw one sample's GRIL as heat maps, by dimension and k.

    Parameters
    ----------
    bifiltration : Bifiltration or sample
        With a recipe or a pipeline, a raw sample will do.
    vectorizer : estimator, default=None
        As in :func:`plot_feature_map`. By default 50 x 50 centres and k up to 3.
    pair : int, default=None
        As there.
    ax : array-like of Axes, default=None
        A row for each dimension and ell, and a column for each k.

    Returns
    -------
    ndarray of Axes
    """
    if vectorizer is None:
        check_bifiltration(bifiltration)
        vectorizer = GRILVectorizer(n_centers=50, k_max=3).fit([bifiltration])
    model = Model(vectorizer)
    source, own = model.pairs[_choose_pair(pair or 0, model.pairs)]
    if isinstance(source.gril, Recipe):
        row = source.gril.transform([source.sample_in(bifiltration)])
        pair = None if pair is None else own
        return plot_feature_map(row, source.gril, pair=pair, label="width", ax=ax)
    built, axes = bifiltration_of(bifiltration, model, pair)
    ((maps,),) = Model(source.gril).by_pair(np.asarray(source.gril.transform([built])))
    return _draw_ks(maps, source.plan, axes, "width", None, ax)


def plot_class_means(
    X: ArrayLike,
    y: ArrayLike,
    vectorizer: Any,
    *,
    k: int | str = 1,
    pair: int | None = None,
    difference: bool = False,
    groups: ArrayLike | None = None,
    alpha: float = 0.05,
    random_state: Any = 0,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw each class's mean landscape. The classes in a row share a colour scale.

    Parameters
    ----------
    X : array-like of shape (n_samples, n_features)
        The features, not standardised.
    y : array-like of shape (n_samples,)
        The classes.
    vectorizer : estimator
        The fitted recipe, pipeline or vectorizer that made the features. The first two
        give the axes their names and units.
    k : int or str, default=1
        The rank to show, or the name of a pooling.
    pair : int, default=None
        As in :func:`plot_feature_map`; with `difference`, by default the pair in which
        the classes differ most surely.
    difference : bool, default=False
        Whether to add the second class's mean less the first's; or, of more classes,
        each one's less that of the rest. A dot marks each centre at which
        :func:`~sklearn_gril.inspection.compare_groups`, over *all* the features, finds
        that the classes differ.
    groups : array-like of shape (n_samples,), default=None
        For that test, such as the patients.
    alpha : float, default=0.05
        Its level.
    random_state : int or RandomState, default=0
        Its seed.
    ax : array-like of Axes, default=None
        A row for each dimension and ell, and a column for each class and difference.

    Returns
    -------
    ndarray of Axes
    """
    features, labels = as_floats("X", X), np.asarray(y)
    if features.ndim != 2 or labels.shape != features.shape[:1] or not len(labels):
        raise ValueError(
            f"X needs a row for each label in y; got the shapes {features.shape} and "
            f"{labels.shape}."
        )
    model = Model(vectorizer)
    by_pair, classes = model.by_pair(features), np.unique(labels)
    merits = [np.nansum(np.abs(_means(maps, labels))) for maps in by_pair]
    if check_flag("difference", difference):
        check_real("alpha", alpha, 0, 1)
        test = compare_groups(
            features, labels, groups=groups, random_state=random_state
        )
        tests = model.by_pair(np.array([test.statistic, test.feature_pvalues]))
        merits = [
            np.nanmax(statistics[:, [own == k for own in source.plan.ks]], initial=0)
            for (source, _), (statistics, _) in zip(model.pairs, tests, strict=True)
        ]
    pair = _choose_pair(pair, merits)
    source, own = model.pairs[pair]
    plan = source.plan
    if isinstance(k, str) and plan.pooling:
        check_choice("k, if not a rank,", k, plan.pooling)
    else:
        check_integer("k", k, 1, plan.k_max)
    slot = plan.ks.index(k)
    values = by_pair[pair][:, :, slot]

    what = k if isinstance(k, str) else f"width, k = {k}"
    titles = [f"class {as_typed(label)}" for label in classes]
    panels = [Group(_means(values, labels).swapaxes(0, 1), titles, f"mean {what}")]
    if difference:
        maps, titles = _differences(values, labels)
        is_marked = tests[pair][1, :, slot] <= alpha
        label = f"difference; dots: p \N{LESS-THAN OR EQUAL TO} {alpha:g}"
        # Without a least reach of the colours, a trifle would glare.
        least = np.nanmax(np.abs(panels[0].maps), axis=(1, 2), initial=0) / 10
        panels.append(
            Group(maps, titles, label, True, is_marked=is_marked, least=least)
        )
    return draw_panels(panels, plan.centers, _row_titles(plan), source.axes()[own], ax)


def _differences(values: _Floats, labels: NDArray[Any]) -> tuple[_Floats, list[str]]:
    classes = np.unique(labels)
    shown, rest = (
        (classes[1:], classes[0]) if len(classes) == 2 else (classes, "the rest")
    )
    maps = [
        values[labels == c].mean(axis=0) - values[labels != c].mean(axis=0)
        for c in shown
    ]
    titles = [as_typed(f"{label} less {rest}") for label in shown]
    return np.stack(maps, axis=1), titles


def _means(values: _Floats, labels: NDArray[Any]) -> _Floats:
    return np.array([values[labels == c].mean(axis=0) for c in np.unique(labels)])


def _choose_pair(pair: int | None, merits: Sequence[Any]) -> int:
    if pair is None:
        return int(np.argmax(merits))
    return check_integer("pair", pair, 0, len(merits) - 1)


def _row_titles(plan: Plan) -> list[str]:
    return [
        f"$H_{{{q}}}$" + f", ell = {ell}" * (len(plan.ells) > 1)
        for q, ell in product(plan.dimensions, plan.ells)
    ]


def _draw_ks(
    maps: _Floats, plan: Plan, axes: list[Legend], label: str | None, cmap: Any, ax: Any
) -> NDArray[np.object_]:
    """Each pooling has its own colours, since it would dwarf the ranks."""
    style = {"is_signed": bool((maps < 0).any()), "cmap": cmap}
    titles = [f"k = {k}" for k in range(1, plan.k_max + 1)]
    groups = [Group(maps[:, : plan.k_max], titles, label, **style)]
    for slot, name in enumerate(plan.pooling, plan.k_max):
        groups.append(Group(maps[:, [slot]], [name], None, **style))
    return draw_panels(groups, plan.centers, _row_titles(plan), axes, ax)
