from ..reduction.duality cimport Ladder
from .landscape cimport Landscape


cdef int tile_holes(Ladder* ladder, Landscape* landscape) except -1 nogil
