"""Ctrl-C inside kernels.

Python runs signal handlers on the main thread alone, so a worker thread watches
a flag that its caller sets.
"""

from cpython.exc cimport PyErr_CheckSignals

import threading
from concurrent.futures import CancelledError


cdef extern from *:
    """
    #include <chrono>
    static bool is_time_to_check() {
        static thread_local std::chrono::steady_clock::time_point next;
        auto now = std::chrono::steady_clock::now();
        if (now < next) return false;
        next = now + std::chrono::milliseconds(50);
        return true;
    }
    """
    bint is_time_to_check() noexcept nogil


# `watched.flags` lists the events that cancel this thread's work.
watched = threading.local()


def check_interrupt():
    """Raise if Ctrl-C was pressed, or if this thread's work was cancelled."""
    PyErr_CheckSignals()
    for flag in getattr(watched, "flags", ()):
        if flag.is_set():
            raise CancelledError


cdef int poll() except -1 nogil:
    """`check_interrupt`, but seldom enough that taking the GIL costs nothing."""
    if is_time_to_check():
        with gil:
            check_interrupt()
    return 0
