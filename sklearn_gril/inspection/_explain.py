"""From features of one sample to its rows, nodes, pixels or steps."""

from functools import reduce
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import Bunch

from .._axes.legend import Legend
from .._gril.arguments import check_dtype
from .._input.layout import Layout
from .._utils.flat_arrays import owners_of, split
from .._utils.validation import as_floats, check_flag
from ._evidence import evidence_weights
from ._model import Model
from ._source import Source
from ._unwrap import among_users_points


def explain(model: Any, sample: Any, feature: str | int) -> Bunch:
    """Find the piece, loop or void in a sample that gives a feature its value.

    The result refers to parts of the sample by their *positions*. A position is the row
    of a point, the index of a node or an atom, the index of a pixel in the flattened
    image, or a time step. Duplicate points have the position of the one that enters
    first, and a window of a :class:`~sklearn_gril.DelayEmbedding` has that of its first
    step. Where a crystal's cell holds several primitive cells, `members` and `present`
    have the atoms of all of them.
    :func:`~sklearn_gril.plotting.plot_explanation` draws the result.

    Read more in the :doc:`User Guide </inspection>`.

    Parameters
    ----------
    model : estimator
        A fitted recipe such as :class:`~sklearn_gril.ImageGRIL`, or any fitted model
        that contains recipes or a :class:`~sklearn_gril.GRILVectorizer`: a pipeline, a
        union, a ``ColumnTransformer``, a search or a wrapper.
    sample : object
        One sample, in the form that the model takes. For a ``ColumnTransformer``, you
        may pass the row of the table that holds it.
    feature : str or int
        The feature's name, as :func:`describe_features` gives it, or the index of a
        column that the model's last estimator sees. After a step that mixes columns,
        such as ``PCA``, only names work.

    Returns
    -------
    Bunch
        A dictionary with these entries:

        value : float
            The feature's value, as ``transform`` gives it. If it is 0, there is nothing
            to show, and `cycle` and `members` are empty.
        members : ndarray of int
            The sorted positions that make up the piece, the loop or the shell of the
            void. For a pooled feature, they are those of all ranks.
        present : ndarray of int
            All the positions that have entered at the feature's centre.
        cycle : list of tuples of positions
            The cells of what was found, each given by its corners, such as the edges of
            a loop. For a pooled feature, it holds the cells for all ranks.
        cycles : list of such lists
            The same cells, with a separate list for each cycle.
        offsets : list of ndarray of int, or None
            For a periodic sample, an array for each cell of `cycle`, with a row for
            each corner. The corner lies at its point, plus that row times the lattice
            vectors. A cycle that goes around the whole period does not close.
        x_range, y_range : (float, float)
            The range of each threshold that the widest worm covers, from low to high
            and in the data's own units. The worm is the region over which the piece or
            hole lasts. On a quantile scale, the range is cut at that of training.
        name, x_name, y_name : str
            The names of the feature and of its two axes.
        dimension : int
            0 for a connected piece, 1 for a loop and 2 for a void.
        k : int or str
            The feature's rank, or the name of its pooling.

    Notes
    -----
    Many cycles go around the same hole. The one that is returned exists at the centre,
    lasts over every worm that is narrower than the value, and is independent of those
    for the lower ranks. It is short, though not always the shortest. On pixels with
    ``ell=1``, it is the cycle as it was when it first appeared, such as the rim of a
    hole at the moment when that closes.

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
    by_k, cycles, members, present, points = subject.explain(dimension, ell, k, center)
    stand_ins, listed, offsets = fitted.stand_ins(sample), [], []
    layout = None if points is None else fitted.lay_out(sample)
    for i, (start, corners) in enumerate(cycles):
        corners = fitted.origins(corners)
        if layout and points:
            corners, moves = among_users_points(layout, stand_ins, corners, points[i])
            offsets += split(moves[np.lexsort([corners, owners_of(start)])], start)
        listed.append([tuple(sorted(cell.tolist())) for cell in split(corners, start)])
    if stand_ins:
        voxels, positions = stand_ins
        members, present = (
            np.sort(voxels[np.isin(positions, own)]) for own in (members, present)
        )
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
        offsets=offsets if layout else None,
        members=fitted.origins(members),
        present=fitted.origins(present),
    )


def saliency(
    model: Any,
    sample: Any,
    weights: ArrayLike | None = None,
    *,
    label: Any = None,
    by_channel: bool = False,
) -> NDArray[np.float64]:
    """Score each pixel, point, step or node by its share in a model's features.

    Use this to see which parts of a sample a model relies on. Each feature's value is
    multiplied by its weight, and spread evenly over the piece, loop or void behind it,
    which is the `members` that :func:`explain` finds. So the result adds up to
    ``weights @ features``. :func:`~sklearn_gril.plotting.plot_saliency` draws it.
    In a resampled scan, each share goes to the voxels that it was interpolated from.

    A :class:`~sklearn_gril.GRILClassifier` or :class:`~sklearn_gril.GRILRegressor`
    needs no weights. The result is then the evidence for the predicted class, or for a
    high target. Each feature and each count gives its term in the model's score, which
    is 0 at the mean of the training samples. So the result adds up to the sample's
    ``decision_function`` for that class, or to its prediction, less that of an average
    sample and less the terms of any covariates. A count's term goes to the corners of
    the cells that it counts, and that of a feature of 0 to the rest of its pair.

    Read more in the :doc:`User Guide </inspection>`.

    Parameters
    ----------
    model : estimator
        A fitted recipe such as :class:`~sklearn_gril.ImageGRIL`, or any fitted model
        that contains recipes or a :class:`~sklearn_gril.GRILVectorizer`: a pipeline, a
        union, a ``ColumnTransformer``, a search or a wrapper.
    sample : object
        One sample, in the form that the model takes. For a model that takes a table,
        you may pass the row that holds it.
    weights : array-like of shape (n_features,), default=None
        A weight for each column that the model's last estimator sees, such as its
        ``feature_importances_`` or one row of its ``coef_``. The weights multiply the
        features as GRIL gives them, before any scaling. So to share out the score of a
        linear model after a ``StandardScaler``, divide its ``coef_`` by the scaler's
        ``scale_``; our two models need no weights for that. For the classifier
        ``"ridge"``, pass what its
        :meth:`~sklearn_gril.RootRidgeClassifier.saliency_weights` returns. Columns that
        are neither GRIL features nor a model's counts add nothing. Centres at which all
        weights are 0 are skipped, which saves time.
    label : object, default=None
        If there are no `weights`, the class whose evidence is wanted, in place of the
        predicted one. For a regressor with several targets, it is the index of one.
    by_channel : bool, default=False
        For an image or a series with channels, whether to divide the result among the
        channels too. A feature's share goes evenly to its two axes, except that a
        place, such as the row or the time, gets none. An axis of one channel passes its
        share to that channel. A principal component passes it to all channels by their
        squared weights, and any other axis to all channels alike.

    Returns
    -------
    ndarray
        A number for each point, node or step. For an image there is one for each pixel,
        in the image's shape. With `by_channel`, the result has an axis of channels in
        the same place as the sample.
    """
    fitted = Model(model)
    if weights is None:
        weights = evidence_weights(fitted, sample, label)
    elif label is not None:
        raise ValueError("Give either weights or a label, and not both.")
    by_source = fitted.weights_by_source(_read_weights(weights, fitted))
    pairs = list(zip(fitted.sources, by_source, strict=True))
    pairs = [(source, own) for source, own in pairs if any(map(np.any, own))] or pairs[
        :1
    ]
    if any(source.picks != pairs[0][0].picks for source, _ in pairs):
        raise ValueError(
            "These weights are on features of samples in different columns, which have "
            "a saliency each. Set the weights of all but one of them to 0."
        )
    check_flag("by_channel", by_channel)
    maps = [_saliency(s, s.sample_in(sample), own, by_channel) for s, own in pairs]
    return reduce(np.add, maps)


def _saliency(
    fitted: Source, sample: Any, weights: tuple[Any, Any], by_channel: bool
) -> NDArray[np.float64]:
    result, legends = None, fitted.axes()
    for pair, parts in fitted.shares(sample, *weights):
        if result is None:  # only now is the sample known to be valid
            layout = fitted.lay_out(sample)
            n_channels = _count_channels(fitted, layout) if by_channel else 1
            result = np.zeros((n_channels, *layout.shape))
        shares = _channel_shares(legends[pair], n_channels) if by_channel else [1]
        for positions, amounts in parts:
            origins = fitted.origins(positions)
            for channel, share in zip(result, shares, strict=True):
                np.add.at(channel.reshape(-1), origins, share * amounts)
    assert result is not None
    fitted.spread(sample, result.reshape(len(result), -1))
    if not by_channel:
        return result[0]
    assert layout.channel_axis is not None
    if len(layout.channel_order):
        result = result[np.argsort(layout.channel_order)]
    return np.moveaxis(result, 0, layout.channel_axis)


def _count_channels(fitted: Source, layout: Layout) -> int:
    results = [step.get_feature_names_out()[0] for step in fitted.converters]
    if layout.channel_axis is None or layout.values is None or "cloud" in results:
        raise ValueError(
            "by_channel needs an image or a series with an axis of channels, whose own "
            "pixels or steps the model filters. Leave it out."
        )
    return len(layout.values)


def _channel_shares(legends: list[Legend], n_channels: int) -> NDArray[np.float64]:
    """Each channel's share in a pair's features. The shares add up to 1."""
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
