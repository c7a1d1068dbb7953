"""What a model finds, drawn on the sample itself."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, Normalize
from numpy.typing import ArrayLike

from .._base.legend import Layout
from .._utils.validation import as_floats
from ..inspection import explain
from ..inspection._model import Model
from ._axes import BARE, as_typed
from ._canvas import Series, draw_sample
from ._places import guess_layout, place

_CLASSES = {0: "component", 1: "loop", 2: "void"}
# No saliency has the colour of the bare sample.
_HOT, _COLD = ["orange", "firebrick"], ["navy", "dodgerblue"]
_POSITIVE = LinearSegmentedColormap.from_list("saliency", [BARE, *_HOT])
_SIGNED = LinearSegmentedColormap.from_list("saliency", [*_COLD, BARE, *_HOT])


def plot_explanation(
    model: Any,
    sample: Any,
    feature: str | int,
    *,
    positions: Any = None,
    ax: Any = None,
) -> Any:
    """Draw on a sample the component, loop or void that gives a feature its value.

    That is orange, and what else is in the complex at the centre is blue. If the model
    knows types of points, each has a colour, which is pale outside that complex. The
    title has the extent of the worm. A feature that is 0 gives the bare sample.

    A series is drawn as the functions that were filtered. An image has its true aspect
    and the outline of any mask, and a volume is three slices through what was found.
    Those are the ``child_axes`` of the result.

    Parameters
    ----------
    model, sample, feature : object
        As in :func:`~sklearn_gril.inspection.explain`.
    positions : array-like of shape (n, 2) or (n, 3), or dict, default=None
        Where to draw each point or node; a dict as from networkx's layouts. By default
        a cloud's coordinates, or beyond three its principal axes. A graph goes by its
        attribute ``"pos"``; without one, and for distances, a layout is computed.
    ax : Axes, default=None
        Where to draw. Flat axes drop a third coordinate.

    Returns
    -------
    Axes
    """
    found = explain(model, sample, feature)
    source, _, pair, *_ = Model(model).find(feature)
    sample = source.sample_in(sample)
    layout = place(source.lay_out(sample), sample, positions)
    curves = source.curves(sample, pair) if layout.kind == "series" else []
    for name, values in curves[:1]:
        layout = layout._replace(values=values[None], names=[name])
    canvas = draw_sample(layout, ax, found.members)
    for name, values in curves[1:]:
        assert isinstance(canvas, Series)
        canvas.add_curve(name, values)
    if found.value:
        canvas.shade(found.present)
        canvas.highlight(found.members, found.cycle if found.dimension else [])
    canvas.ax.set_title(as_typed(_title(found)), fontsize="medium")
    return canvas.ax


def _title(found: Any) -> str:
    noun = _CLASSES.get(found.dimension, f"{found.dimension}-cycle")
    what = f"{found.k} of {noun}s" if isinstance(found.k, str) else f"{noun} {found.k}"
    lines = [f"{what}: {found.value:.3g}"]
    for name, ends in (found.x_name, found.x_range), (found.y_name, found.y_range):
        lines.append(f"{name} {_span(*ends)}")
    return f"{lines[0]}\n{lines[1]}, {lines[2]}"


def _span(low: float, high: float) -> str:
    """In three digits, or in as many as tell the ends apart, as timestamps need."""
    for digits in range(3, 16):
        ends = [f"{float(f'{end:.{digits}g}'):.15g}" for end in (low, high)]
        if ends[0] != ends[1]:
            return " to ".join(ends)
    return f"{low:.3g}"


def plot_saliency(
    sample: Any,
    saliency: ArrayLike,
    *,
    model: Any = None,
    positions: Any = None,
    ax: Any = None,
) -> Any:
    """Colour each point, node, pixel or step of a sample by its saliency.

    The colours end at the 99th percentile of the magnitudes that are not 0. A volume is
    drawn as three slices through the largest. If the model knows types of points, each
    point has the colour of its type, inside a ring with that of its saliency.

    Parameters
    ----------
    sample : object
        A cloud, a matrix of distances, a graph, an image or a series.
    saliency : array-like
        From :func:`~sklearn_gril.inspection.saliency`.
    model : estimator, default=None
        The model, which knows how to read the sample. Without it that is guessed from
        the shapes, and a table is a cloud in its columns x, y and z, or its first two.
    positions : array-like of shape (n, 2) or (n, 3), or dict, default=None
        Where to draw each point or node; a dict as from networkx's layouts. By default
        a cloud's coordinates, or beyond three its principal axes. A graph goes by its
        attribute ``"pos"``; without one, and for distances, a layout is computed.
    ax : Axes, default=None
        Where to draw.

    Returns
    -------
    Axes
    """
    values = as_floats("saliency", saliency)
    if model is None:
        layout = guess_layout(sample, values.shape)
    else:
        sample, layout = _lay_out(Model(model), sample, values.size)
    if values.shape not in (layout.shape, (np.prod(layout.shape),)):
        raise ValueError(
            f"Read as {layout.kind}, this sample needs a saliency of the shape "
            f"{layout.shape}; got {values.shape}. Pick one channel of a saliency "
            "by channel; if the sample is misread, pass model."
        )
    if not np.isfinite(values).all():
        raise ValueError("saliency must be finite, not NaN or inf.")
    values = values.reshape(layout.shape)
    (salient,) = np.nonzero(values.ravel())
    sizes = np.abs(values.ravel()[salient])
    top, is_signed = np.quantile(sizes, 0.99) if len(sizes) else 1, (values < 0).any()
    focus = salient[[sizes.argmax()]] if len(sizes) else salient
    canvas = draw_sample(place(layout, sample, positions), ax, focus)
    artist = canvas.color(
        values,
        cmap=_SIGNED if is_signed else _POSITIVE,
        norm=Normalize(-top if is_signed else 0, top),
    )
    side = "right" if layout.types is None else "bottom"  # or it meets the legend
    canvas.ax.figure.colorbar(
        artist, ax=canvas.ax, label="saliency", shrink=0.8, location=side
    )
    return canvas.ax


def _lay_out(model: Model, given: Any, n_positions: int) -> tuple[Any, Layout]:
    """The sample as the first GRIL step reads it that finds so many positions in it."""
    found, errors = [], []
    for source in model.sources:
        try:
            sample = source.sample_in(given)
            next(source.subjects(sample, [0]))  # for its errors
        except (TypeError, ValueError) as error:  # it may be another column's sample
            errors.append(error)
            continue
        found.append((sample, source.lay_out(sample)))
        if np.prod(found[-1][1].shape) == n_positions:
            return found[-1]
    if not found:
        raise errors[0]
    return found[0]
