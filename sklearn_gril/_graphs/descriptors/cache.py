"""Recent values of costly descriptors, which a search asks for in every fold.

An entry's key is a digest of the descriptor and of the graph's structure, so it
cannot go stale. Entries belong to the process, and to no estimator.
"""

import pickle
from collections.abc import Callable, Sequence
from hashlib import blake2b
from threading import Lock

import numpy as np
from cachetools import FIFOCache
from numpy.typing import NDArray

from ..graph import Graph

_Floats = NDArray[np.float64]

_ENTRY_BYTES = 384  # of a key, an array's header and their slots


def _size(values: _Floats) -> int:
    return values.nbytes + _ENTRY_BYTES


# A search cycles through its graphs, so keeping the order of use would gain nothing.
cache: FIFOCache[bytes, _Floats] = FIFOCache(2**25, getsizeof=_size)
_lock = Lock()


def recall(
    descriptor: object,
    graphs: Sequence[Graph],
    compute: Callable[[list[Graph]], list[_Floats]],
) -> list[_Floats]:
    """Each graph's values, from the cache or from `compute`. Do not change them."""
    prefix = blake2b(pickle.dumps(descriptor), digest_size=16)
    keys = []
    for graph in graphs:
        digest = prefix.copy()
        digest.update(graph._n_nodes.to_bytes(8, "little") + graph._edges.tobytes())
        keys.append(digest.digest())
    with _lock:
        found = {key: cache[key] for key in keys if key in cache}
    if unseen := [i for i, key in enumerate(keys) if key not in found]:
        computed = compute([graphs[i] for i in unseen])
        with _lock:
            for i, values in zip(unseen, computed, strict=True):
                found[keys[i]] = values
                if _size(values) <= cache.maxsize:
                    cache[keys[i]] = values.copy()  # a view would keep its whole batch
    return [found[key] for key in keys]
