"""Recent values of costly descriptors, which a search asks for in every fold.

An entry's key is a digest of the descriptor and of the graph's structure, so it
cannot go stale. Entries belong to the process, and to no estimator.
"""

import pickle
from collections.abc import Callable, Sequence
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph

_Floats = NDArray[np.float64]

_GENERATION_BYTES = 2**24
_ENTRY_BYTES = 256  # of a key, an array's header and a slot


class _Cache:
    """When the young entries are too many, they replace the old.

    Threads need no lock: at worst an entry is lost, and computed again.
    """

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.young: dict[bytes, _Floats] = {}
        self.old: dict[bytes, _Floats] = {}
        self.n_bytes = 0

    def get(self, key: bytes) -> _Floats | None:
        values = self.young.get(key)
        if values is None and (values := self.old.get(key)) is not None:
            self.put(key, values)
        return values

    def put(self, key: bytes, values: _Floats) -> None:
        size = values.nbytes + _ENTRY_BYTES
        if size > _GENERATION_BYTES:
            return
        if self.n_bytes + size > _GENERATION_BYTES:
            self.old, self.young, self.n_bytes = self.young, {}, 0
        self.n_bytes += size
        self.young[key] = values.copy()  # a view would keep its whole batch


cache = _Cache()


def recall(
    descriptor: object,
    graphs: Sequence[Graph],
    compute: Callable[[list[Graph]], list[_Floats]],
) -> list[_Floats]:
    """Values that must not be written to. `compute` gets the graphs that are new."""
    prefix = blake2b(pickle.dumps(descriptor), digest_size=16)
    keys = []
    for graph in graphs:
        digest = prefix.copy()
        digest.update(graph.n_nodes.to_bytes(8, "little") + graph.edges.tobytes())
        keys.append(digest.digest())
    found = {key: values for key in keys if (values := cache.get(key)) is not None}
    if unseen := [i for i, key in enumerate(keys) if key not in found]:
        for i, values in zip(unseen, compute([graphs[i] for i in unseen]), strict=True):
            found[keys[i]] = values
            cache.put(keys[i], values)
    return [found[key] for key in keys]
