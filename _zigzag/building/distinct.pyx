"""`np.unique` of many short lists in one call."""

from libc.stdint cimport int64_t

from ..structures.interrupt cimport poll, poll_at
from ..structures.sorting cimport Keyed, Sorter, sort_items

import numpy as np


def distinct_by_list(const double[:] values, const int64_t[::1] start):
    """Each list's sorted distinct values, their starts, and where each entry went.

    List i is `values[start[i]:start[i + 1]]`. The values must be finite.
    """
    distinct_array = np.empty(values.shape[0])
    first_array = np.zeros(start.shape[0], dtype=np.int64)
    position_array = np.empty(values.shape[0], dtype=np.int64)
    cdef double[::1] distinct = distinct_array
    cdef int64_t[::1] first = first_array, position = position_array
    cdef int64_t i, j, n_distinct = 0
    cdef Sorter sorter
    cdef Keyed entry
    with nogil:
        for i in range(start.shape[0] - 1):
            poll()
            sorter.items.resize(start[i + 1] - start[i])
            for j in range(start[i + 1] - start[i]):
                sorter.items[j] = Keyed(values[start[i] + j], <int>j)
            sort_items(&sorter)
            for j in range(start[i + 1] - start[i]):
                poll_at(j)
                entry = sorter.items[j]
                if n_distinct == first[i] or entry.key != distinct[n_distinct - 1]:
                    distinct[n_distinct] = entry.key
                    n_distinct += 1
                position[start[i] + entry.item] = n_distinct - 1
            first[i + 1] = n_distinct
    return distinct_array[:n_distinct], first_array, position_array
