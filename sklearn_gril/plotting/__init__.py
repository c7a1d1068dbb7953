"""Pictures of samples, landscapes and searches. Needs the ``plot`` extra.

Each function draws on the axes that it is given, or on new ones, and returns them.
"""

from .._utils.public_names import publish as _publish
from .._utils.validation import import_extra as _import_extra

_import_extra("matplotlib", "plot", "sklearn_gril.plotting")

from ._maps import plot_class_means, plot_feature_map, plot_landscapes  # noqa: E402
from ._plane import plot_bifiltration, plot_worm  # noqa: E402
from ._sample import plot_explanation, plot_saliency  # noqa: E402
from ._search import plot_grid_search  # noqa: E402
from ._weights import plot_pair_weights  # noqa: E402

__all__ = [
    "plot_explanation",
    "plot_saliency",
    "plot_pair_weights",
    "plot_bifiltration",
    "plot_worm",
    "plot_landscapes",
    "plot_class_means",
    "plot_feature_map",
    "plot_grid_search",
]
_publish(globals())
