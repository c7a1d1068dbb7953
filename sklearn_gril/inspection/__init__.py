"""From a feature back to the data, and from features to a test between groups.

A `model` is a fitted recipe, or any fitted composition that holds recipes or
vectorizers. Features are numbered as the columns that its last estimator sees.
"""

from .._utils.public_names import publish as _publish
from ._describe import describe_features
from ._explain import explain, saliency
from ._groups import compare_groups

__all__ = ["describe_features", "explain", "saliency", "compare_groups"]
_publish(globals())
