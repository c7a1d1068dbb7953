"""What a model finds, drawn on the sample itself."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, Normalize
from numpy.typing import ArrayLike

from .._input.layout import Layout
from .._utils.validation import as_floats
from ..inspection import explain
from ..inspection._model import Model
from ._axes import BARE, as_typed
from ._canvas import Points, Series
from ._molecule import Structure
from ._periodic import Cell
from ._places import guess_layout, place
from ._slices import Image

_CLASSES = {0: "component", 1: "loop", 2: "void"}
# A saliency of 0 gets the colour of the bare sample.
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
    """Draw on a sample the piece, loop or void that gives a feature its value.

    It is drawn in orange, and everything else that has entered at the feature's centre
    in blue. If the model knows types of points, each type has a colour, which is pale
    on the points that have not entered. A type to which the feature measures distances
    is drawn as crosses. The title gives the feature's rank and value, and the ranges of
    the two thresholds over which the piece or hole lasts. If the feature is 0, only the
    sample is drawn.

    A series is drawn as the functions of the feature's pair, such as its slope. An
    image has its true aspect ratio, and the outline of any mask. A volume is drawn as
    three slices through what was found, which are the ``child_axes`` of the result. A
    molecule is drawn as its structural formula. Of a periodic sample, one cell is drawn
    around the loop or the void, with the bonds and the usual colours of any atoms.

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
        The feature's name, or the index of a column that the model's last estimator
        sees.
    positions : array-like of shape (n, 2) or (n, 3), or dict, default=None
        Where to draw each point or node. A dict is read like the layouts of networkx.
        By default a cloud is drawn at its coordinates, or along its principal axes if
        it has more than three. A graph is drawn at its node attribute ``"pos"``. For a
        graph without that, and for a matrix of distances, positions are computed.
    ax : Axes, default=None
        The matplotlib axes to draw on. By default, new ones are made. On 2-D axes, a
        third coordinate is dropped.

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
    canvas = _draw(layout, ax, found.members, found)
    for name, values in curves[1:]:
        assert isinstance(canvas, Series)
        canvas.add_curve(name, values)
    if found.value:
        canvas.shade(found.present)
        for axis in source.axes()[pair]:
            if axis.measured_to and isinstance(canvas, Points):
                canvas.mark_types(*axis.measured_to)
        canvas.highlight(found.members, found.cycle if found.dimension else [])
    canvas.ax.set_title(as_typed(_title(found)), fontsize="medium")
    return canvas.ax


def _draw(layout: Layout, ax: Any, focus: Any, found: Any = None) -> Any:
    """`focus` has the positions through which a volume is cut."""
    if layout.kind == "image":
        return Image(layout, ax, focus)
    if layout.kind == "series":
        return Series(layout, ax)
    if layout.molecule is not None:
        return Structure(layout.molecule, layout.edges, ax)
    return Points(layout, ax) if layout.cell is None else Cell(layout, ax, found)


def _title(found: Any) -> str:
    noun = _CLASSES.get(found.dimension, f"{found.dimension}-cycle")
    what = f"{found.k} of {noun}s" if isinstance(found.k, str) else f"{noun} {found.k}"
    lines = [f"{what}: {found.value:.3g}, at the thresholds"]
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

    The saliency says how much each contributes to the features that a model uses. The
    colour scale ends at the 99th percentile of the absolute values that are not 0. On
    an image it follows their square root, and the picture is dimmed. A volume is
    drawn as three slices through the largest absolute value. If the model knows types
    of points, each point has the colour of its type, inside a ring with the colour of
    its saliency.

    Read more in the :doc:`User Guide </inspection>`.

    Parameters
    ----------
    sample : object
        A cloud, a matrix of distances, a graph, a molecule, a crystal, an image or a
        series.
    saliency : array-like
        The result of :func:`~sklearn_gril.inspection.saliency` for this sample.
    model : estimator, default=None
        The fitted model, which knows how to read the sample. Without it, the kind of
        sample is guessed from the shapes, and a table is drawn as a cloud in its
        columns x, y and z, or else in its first two.
    positions : array-like of shape (n, 2) or (n, 3), or dict, default=None
        Where to draw each point or node. A dict is read like the layouts of networkx.
        By default a cloud is drawn at its coordinates, or along its principal axes if
        it has more than three. A graph is drawn at its node attribute ``"pos"``. For a
        graph without that, and for a matrix of distances, positions are computed.
    ax : Axes, default=None
        The matplotlib axes to draw on. By default, new ones are made.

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
    canvas = _draw(place(layout, sample, positions), ax, focus)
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
    """The sample and its layout, by the first GRIL step that sees `n_positions`."""
    found, errors = [], []
    for source in model.sources:
        try:
            sample = source.sample_in(given)
            next(source.subjects(sample, source.usable_pairs[:1]))  # which checks it
        except (TypeError, ValueError) as error:  # it may be another column's sample
            errors.append(error)
            continue
        found.append((sample, source.lay_out(sample)))
        if np.prod(found[-1][1].shape) == n_positions:
            return found[-1]
    if not found:
        raise errors[0]
    return found[0]
