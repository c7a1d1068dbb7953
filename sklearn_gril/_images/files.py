"""Let a pipeline's `memory` notice that the file behind a lazy image was rewritten.

It hashes the samples' pickles, and such an image's has only its file's name. No
estimator sees the samples before that, so the pickles themselves must tell.
"""

import copyreg
import os
import sys
from contextlib import suppress
from functools import partial
from typing import Any

# The module of each lazy class, its name, and its attribute with the path.
_LAZY = (
    ("nibabel.arrayproxy", "ArrayProxy", "file_like"),
    ("torchio.data.image", "Image", "path"),
)


def stamp_lazy_images() -> None:
    """From now on, their pickles also hold the size and the time of their file."""
    for module, name, path in _LAZY:
        if base := getattr(sys.modules.get(module), name, None):
            for cls in base, *base.__subclasses__():
                copyreg.dispatch_table.setdefault(cls, partial(_reduce, path))


def _reduce(path: str, image: Any) -> tuple[Any, ...]:
    make, arguments, state, *rest = image.__reduce_ex__(2)
    with suppress(OSError, TypeError):  # it may be in memory, or gone
        file = os.stat(getattr(image, path))
        state = state | {"_file_stamp": (file.st_size, file.st_mtime_ns)}
    return make, arguments, state, *rest
