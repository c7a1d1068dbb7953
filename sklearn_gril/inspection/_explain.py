"""From features of one sample to its rows, nodes, pixels or steps."""

from functools import reduce
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import Bunch

from .._base.legend import Layout, Legend
from .._gril.arguments import check_dtype
from .._utils.flat_arrays import split
from .._utils.validation import as_floats, check_flag
from ._model import Model
from ._source import Source


def explain(model: Any, sample: Any, feature: str | int) -> Bunch:
    """Find the component, loop or void in a sample that gives a feature its value.

    A position is a cloud's row, a node's index, a flat pixel index or a time step. Of
    duplicate points it is the one that enters first, and of a :class:`DelayEmbedding`'s
    window its first step.

    Parameters
    ----------
    model : estimator
        A fitted recipe, or any fitted model that holds recipes or vectorizers: a
        pipeline, a union, a ``ColumnTransformer``, a search or a wrapper.
    sample : object
        One raw sample. For a ``ColumnTransformer``, the row that holds it will do.
    feature : str or int
        A name from :func:`describe_features`, or the number of a column that the
        model's last estimator sees. After a step that mixes columns, such as ``PCA``,
        only names work.

    Returns
    -------
    Bunch
        value : float
            As ``transform`` gives it. If it is 0, there are no cells and no members.
        cycle : list of tuples of positions
            The cells of a cycle at the centre, whose class lasts over every worm
            narrower than the value. It is independent of those for the lower ranks,
            and short, though not always the shortest. On pixels with ``ell=1`` it is
            the cycle that its class is born with, such as the rim of a hole when that
            closes. For a pooled feature, the cells of the cycles for all ranks.
        cycles : list of those
            Each cycle apart.
        members : ndarray of int
            Their distinct positions, sorted. In H0, those of the whole component.
        present : ndarray of int
            The positions that are in the complex at the centre.
        x_range, y_range : (float, float)
            The extent of the widest worm, from low to high in the data's own units. It
            is cut at the training range where a scale is flat beyond that.
        name, x_name, y_name, dimension, k
            As in :func:`describe_features`.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_gril import ImageBifiltration, make_gril_pipeline
    >>> from sklearn_gril.inspection import explain
    >>> image = np.zeros((3, 4))
    >>> image[1, 2] = 5
    >>> builder = ImageBifiltration("intensity", "intensity", scale="minmax")
    >>> model = make_gril_pipeline(builder)[:2].fit([image])
    >>> found = explain(model, image, "h1_ell2_k1_c44")
    >>> found.members
    array([ 1,  2,  3,  5,  7,  9, 10, 11])
    """
    fitted, name, pair, dimension, ell, k, center = Model(model).find(feature)
    sample = fitted.sample_in(sample)
    subject = next(fitted.subjects(sample, [pair]))
    by_k, cycles, members, present = subject.explain(dimension, ell, k, center)
    listed = [
        [tuple(sorted(cell.tolist())) for cell in split(fitted.origins(corners), start)]
        for start, corners in cycles
    ]
    reach = ell * by_k[1 if isinstance(k, str) else k] * np.array([-1, 1])
    middle = fitted.plan.centers[center]
    x, y = fitted.axes(sample)[pair]
    return Bunch(
        name=name,
        value=float(check_dtype(fitted.gril.dtype).type(by_k[k])),
        dimension=dimension,
        k=k,
        x_name=x.name,
        y_name=y.name,
        x_range=tuple(sorted(x.unscale(middle[0] + reach).tolist())),
        y_range=tuple(sorted(y.unscale(middle[1] + reach).tolist())),
        cycle=list(chain(*listed)),
        cycles=listed,
        members=fitted.origins(members),
        present=fitted.origins(present),
    )


def saliency(
    model: Any, sample: Any, weights: ArrayLike, *, by_channel: bool = False
) -> NDArray[np.float64]:
    """Share out a weighted sum of a sample's features among its positions.

    Each feature's weight times its value is spread evenly over its members, as
    :func:`explain` gives them. So the result adds up to ``weights @ features``.

    Parameters
    ----------
    model : estimator
        A fitted recipe, or any fitted model that holds recipes or vectorizers: a
        pipeline, a union, a ``ColumnTransformer``, a search or a wrapper.
    sample : object
        One raw sample. For a ``ColumnTransformer``, the row that holds it will do.
    weights : array-like of shape (n_features,)
        One for each column that the model's last estimator sees, such as its
        ``feature_importances_`` or one row of its ``coef_``. They multiply the features
        as GRIL gives them: for shares of a linear model's score after a
        ``StandardScaler``, divide by its ``scale_``. Columns that are not GRIL's add
        nothing, and centres with no weight cost no time.
    by_channel : bool, default=False
        For an image or a series with channels, whether to share out each feature among
        those as well. It goes evenly to its two axes, but none to a place such as the
        row or the time. An axis passes its share to its own channel; to all channels by
        their squared weights, if it is a principal component; and otherwise to all
        alike.

    Returns
    -------
    ndarray
        A number for each row, node or step; for an image, for each pixel, in its shape.
        With `by_channel` it has one more axis, where the sample has its channels.
    """
    fitted = Model(model)
    by_source = fitted.weights_by_source(_read_weights(weights, fitted))
    pairs = list(zip(fitted.sources, by_source, strict=True))
    pairs = [(source, own) for source, own in pairs if own.any()] or pairs[:1]
    if any(source.picks != pairs[0][0].picks for source, _ in pairs):
        raise ValueError(
            "These weights are on features of samples in different columns, which have "
            "a saliency each. Set the weights of all but one of them to 0."
        )
    check_flag("by_channel", by_channel)
    maps = [_saliency(s, s.sample_in(sample), own, by_channel) for s, own in pairs]
    return reduce(np.add, maps)


def _saliency(
    fitted: Source, sample: Any, weights: NDArray[np.float64], by_channel: bool
) -> NDArray[np.float64]:
    by_pair = weights.reshape(fitted.shape)
    pairs = [pair for pair, own in enumerate(by_pair) if own.any()] or [0]
    result, legends = None, fitted.axes()
    for pair, subject in zip(pairs, fitted.subjects(sample, pairs), strict=True):
        if result is None:  # only now is the sample known to be valid
            layout = fitted.lay_out(sample)
            n_channels = _count_channels(fitted, layout) if by_channel else 1
            result = np.zeros((n_channels, *layout.shape))
        shares = _channel_shares(legends[pair], n_channels) if by_channel else [1]
        for positions, amounts in subject.share(by_pair[pair]):
            origins = fitted.origins(positions)
            for channel, share in zip(result, shares, strict=True):
                channel.reshape(-1)[origins] += share * amounts
    assert result is not None
    if not by_channel:
        return result[0]
    assert layout.channel_axis is not None
    if len(layout.channel_order):
        result = result[np.argsort(layout.channel_order)]
    return np.moveaxis(result, 0, layout.channel_axis)


def _count_channels(fitted: Source, layout: Layout) -> int:
    is_embedded = any(step._result_noun == "cloud" for step in fitted.converters)
    if layout.channel_axis is None or layout.values is None or is_embedded:
        raise ValueError(
            "by_channel needs an image or a series with an axis of channels, whose own "
            "pixels or steps the model filters. Leave it out."
        )
    return len(layout.values)


def _channel_shares(legends: list[Legend], n_channels: int) -> NDArray[np.float64]:
    """They add up to 1."""
    shares = np.zeros(n_channels)
    for legend in legends:
        if legend.channels is None:
            shares += 1 / n_channels
        for channel, share in (legend.channels or {}).items():
            shares[channel] += share
    return shares / shares.sum() if shares.any() else shares + 1 / n_channels


def _read_weights(weights: Any, fitted: Model) -> NDArray[np.float64]:
    table, n_features = as_floats("weights", weights), len(fitted.columns().features)
    if table.shape not in ((n_features,), (1, n_features)):
        raise ValueError(
            f"weights must be one row with a number for each of the {n_features} "
            f"features that the model's last estimator sees; got the shape "
            f"{table.shape}. Pass one class's row."
        )
    if not np.isfinite(table).all():
        raise ValueError("weights must be finite, not NaN or inf.")
    return table.ravel()
