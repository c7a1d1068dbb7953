"""From a feature back to the data, and from features to a test between groups.

A `model` is a fitted recipe, a fitted pipeline that starts with a recipe or with a
builder and a vectorizer, or a fitted search over one of those.
"""

from .._utils.public_names import publish as _publish
from ._describe import describe_features
from ._explain import explain, saliency
from ._groups import compare_groups

__all__ = ["describe_features", "explain", "saliency", "compare_groups"]
_publish(globals())
