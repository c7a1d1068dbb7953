"""The derivatives of one sample's exact features by its values."""

import numpy as np
from scipy import sparse

from .._complex.bifiltration import Bifiltration
from .plan import Plan


def jacobian(plan: Plan, bifiltration: Bifiltration) -> sparse.csr_array:
    (row,), pieces = plan.differentiate([bifiltration])
    features, origins = pieces["feature"], pieces["origins"]
    weights = np.where(plan.is_norm[features], pieces["width"] / row[features], 1.0)
    piece, axis = np.nonzero(origins >= 0)
    return sparse.csr_array(
        (
            (weights * pieces["slope"])[piece],
            (features[piece], 2 * origins[piece, axis] + axis),
        ),
        shape=(plan.n_features, 2 * bifiltration.n_simplices),
    )
