from ..reduction.duality cimport Ladder
from .landscape cimport Landscape


cdef int sweep_holes(Ladder* ladder, Landscape* landscape) except -1 nogil
