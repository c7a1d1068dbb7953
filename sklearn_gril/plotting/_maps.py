"""Anything with a value for each feature, as maps over the centres."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._axes.legend import Legend
from .._complex.access import check_bifiltration
from .._estimators.recipe import Recipe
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
_Panels = NDArray[np.object_]


def plot_feature_map(
    values: ArrayLike,
    vectorizer: Any,
    *,
    pair: int | None = None,
    label: str | None = None,
    cmap: Any = None,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw one value for each feature, such as a model's weights, as heat maps.

    Each map shows the plane of one pair's two thresholds, with each feature at its
    centre. There is a map for each homology dimension, worm length and rank. Use this
    to see at which thresholds a model finds its evidence.

    Parameters
    ----------
    values : array-like of shape (n_features,)
        The values to draw, such as one sample's features, a ``coef_`` or
        ``feature_importances_``. Features that a selector has dropped are left blank.
    vectorizer : estimator
        The fitted recipe, pipeline or :class:`~sklearn_gril.GRILVectorizer` that made
        the features. A recipe or a pipeline also gives the plot's axes their names and
        units.
    pair : int, default=None
        The pair of axes to draw, as an index into the recipe's ``pairs_``. In a union,
        the pairs of its parts are counted one after another. By default it is the pair
        whose absolute values have the largest sum.
    label : str, default=None
        The colour bar's label.
    cmap : str or Colormap, default=None
        The colour map. By default it is a diverging one if any value is negative.
    ax : array-like of Axes, default=None
        The matplotlib axes to draw on, with a row for each homology dimension and
        `ell`, and a column for each rank or pooling. By default, new ones are made.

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
    drawn = _draw_ks(by_pair[pair][0], source.plan, source.axes()[own], label, cmap, ax)
    return _naming_pair(drawn, pair, len(by_pair))


def plot_landscapes(
    bifiltration: Any,
    vectorizer: Any = None,
    *,
    pair: int | None = None,
    ax: Any = None,
) -> NDArray[np.object_]:
    """Draw the GRIL features of one sample as heat maps.

    Each map is a *landscape*: it shows, over the plane of the two thresholds, how
    clearly a piece or hole stands out there. There is a map for each homology
    dimension, worm length and rank.

    Read more in the :doc:`User Guide </what_gril_measures>`.

    Parameters
    ----------
    bifiltration : Bifiltration or sample
        The sample. If `vectorizer` is a recipe or a pipeline, pass the raw sample, such
        as an image.
    vectorizer : estimator, default=None
        The fitted recipe, pipeline or :class:`~sklearn_gril.GRILVectorizer` that
        computes the features. A recipe or a pipeline also gives the plot's axes their
        names and units. The default is ``GRILVectorizer(n_centers=50, k_max=3)``.
    pair : int, default=None
        The pair of axes to draw, as an index into the recipe's ``pairs_``. By default
        it is the pair whose features have the largest sum.
    ax : array-like of Axes, default=None
        The matplotlib axes to draw on, with a row for each homology dimension and
        `ell`, and a column for each rank or pooling. By default, new ones are made.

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
        is_wanted = np.zeros((source.shape[0], source.plan.n_features), dtype=bool)
        is_wanted[source.usable_pairs if pair is None else own] = True
        selected = source.gril.select(is_wanted.ravel())
        row = np.zeros(is_wanted.shape)
        row[is_wanted] = np.ravel(selected.transform([source.sample_in(bifiltration)]))
        pair = None if pair is None else own
        return plot_feature_map(
            row.ravel(), source.gril, pair=pair, label="width", ax=ax
        )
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
    """Draw the mean features of each class as heat maps, to compare the classes.

    Each map shows the plane of one pair's two thresholds. The classes in a row share a
    colour scale.

    Read more in the :doc:`User Guide </inspection>`.

    Parameters
    ----------
    X : array-like of shape (n_samples, n_features)
        The features, best not standardised; or what a model's ``transform`` gives.
    y : array-like of shape (n_samples,)
        The class of each sample.
    vectorizer : estimator
        The fitted recipe, pipeline or :class:`~sklearn_gril.GRILVectorizer` that made
        the features. A recipe or a pipeline also gives the plot's axes their names and
        units.
    k : int or str, default=1
        The rank to show, where 1 is the most prominent piece or hole, or the name of a
        pooling such as ``"sum"``.
    pair : int, default=None
        The pair of axes to draw, as an index into the recipe's ``pairs_``. By default
        it is the pair with the largest features, or with `difference`, the pair that
        has the largest F statistic between the classes.
    difference : bool, default=False
        Whether to also draw the second class's mean minus the first's. With more than
        two classes, each one's mean minus that of the rest is drawn. A dot marks each
        centre at which :func:`~sklearn_gril.inspection.compare_groups`, run on *all*
        the features, finds that the classes differ.
    groups : array-like of shape (n_samples,), default=None
        For that test, the patient, slide or other group that each sample comes from.
    alpha : float, default=0.05
        The significance level at which a centre gets a dot.
    random_state : int or RandomState, default=0
        The seed of the test's permutations.
    ax : array-like of Axes, default=None
        The matplotlib axes to draw on, with a row for each homology dimension and
        `ell`, and a column for each class and each difference. By default, new ones are
        made.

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
    means = _means(values, labels).swapaxes(0, 1)
    panels = [Group(means, titles, f"mean {what}", bool((means < 0).any()))]
    if difference:
        maps, titles = _differences(values, labels)
        is_marked = tests[pair][1, :, slot] <= alpha
        label = f"difference; dots: p \N{LESS-THAN OR EQUAL TO} {alpha:g}"
        # The colours span at least this, so that a tiny difference looks pale.
        least = np.nanmax(np.abs(panels[0].maps), axis=(1, 2), initial=0) / 10
        panels.append(
            Group(maps, titles, label, True, is_marked=is_marked, least=least)
        )
    drawn = draw_panels(panels, plan.centers, _row_titles(plan), source.axes()[own], ax)
    return _naming_pair(drawn, pair, len(by_pair))


def _naming_pair(panels: _Panels, pair: int, n_pairs: int) -> _Panels:
    """Or the picture would pass for the whole model's."""
    if n_pairs > 1:
        title = f"only pair {pair}, one of {n_pairs}\n{panels[0, 0].get_title()}"
        panels[0, 0].set_title(title, fontsize="medium")
    return panels


def _differences(values: _Floats, labels: NDArray[Any]) -> tuple[_Floats, list[str]]:
    classes = np.unique(labels)
    shown, rest = classes, "the rest"
    if len(classes) == 2:
        shown, rest = classes[1:], f"class {classes[0]}"
    maps = [
        values[labels == c].mean(axis=0) - values[labels != c].mean(axis=0)
        for c in shown
    ]
    titles = [as_typed(f"class {label}\nminus {rest}") for label in shown]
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
