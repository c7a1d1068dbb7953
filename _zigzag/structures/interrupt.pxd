cdef int poll() except -1 nogil


cdef inline int poll_at(size_t iteration) except -1 nogil:
    """For loops whose iterations are too short to look at the clock in each."""
    return poll() if iteration & 255 == 255 else 0
