"""What the PyTorch layers compute. Needs the ``torch`` extra."""

from .._utils.validation import import_extra

import_extra("torch", "torch", "sklearn_gril.torch")
