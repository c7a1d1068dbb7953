"""The grades from which the Betti numbers can be counted."""

from ..structures.chains cimport Chains, Layer, extract_chains, size_of
from ..structures.complex cimport Complex
from ..structures.views cimport view_complex
from .null_space cimport Kernel, find_kernel
from .presentation cimport present_homology

import numpy as np


cdef grades_of(Layer* layer):
    result = np.empty((size_of(layer), 2))
    cdef double[:, ::1] grades = result
    cdef int i
    for i in range(size_of(layer)):
        grades[i, 0], grades[i, 1] = layer.grades[i].x, layer.grades[i].y
    return result


def resolve(cells, int dimension):
    """The grades of the homology's generators, relations and syzygies."""
    cdef Complex K
    cdef Chains module
    cdef Kernel syzygies
    view_complex(cells, &K)
    with nogil:
        extract_chains(&K, dimension, &module)
        present_homology(&module)
        find_kernel(&module.cofaces, size_of(&module.cells), False, &syzygies)
    return (
        grades_of(&module.cells),
        grades_of(&module.cofaces),
        grades_of(&syzygies.cycles),
    )
