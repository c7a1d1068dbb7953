cdef int poll() except -1 nogil


cdef inline int poll_at(size_t iteration) except -1 nogil:
    """Poll once in 256 iterations, for loops too tight to read the clock in each.

    Callers pass 255 to poll every time.
    """
    return poll() if iteration & 255 == 255 else 0
