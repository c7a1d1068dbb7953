"""Small determinants, in the expansion arithmetic of Shewchuk (1997).

A result is rounded only at the end, so its sign is right. Coordinates must be multiples
of 2**-200 that differ by less than 2**10, so that no product of five underflows or
overflows.
"""

cdef double SPLITTER = 134217729.0  # 2**27 + 1


cdef int add(Expansion* total, double term) except -1 nogil:
    cdef size_t i, n_kept = 0
    cdef double part, rounded, taken, error
    if term == 0:
        return 0
    for i in range(total.size()):
        part = total[0][i]
        rounded = term + part
        taken = rounded - term
        error = (term - (rounded - taken)) + (part - taken)
        term = rounded
        if error != 0:
            total[0][n_kept] = error
            n_kept += 1
    total.resize(n_kept)
    if term != 0:
        total.push_back(term)
    return 0


cdef inline double upper_half(double value) noexcept nogil:
    cdef double scaled = SPLITTER * value
    return scaled - (scaled - value)


cdef int add_product(
    Expansion* total, Expansion* left, Expansion* right, double sign
) except -1 nogil:
    cdef size_t i, j
    cdef double a, a_high, a_low, b, b_high, b_low, rounded, excess
    for i in range(left.size()):
        a = sign * left[0][i]
        a_high = upper_half(a)
        a_low = a - a_high
        for j in range(right.size()):
            b = right[0][j]
            b_high = upper_half(b)
            b_low = b - b_high
            rounded = a * b
            excess = rounded - a_high * b_high - a_low * b_high - a_high * b_low
            add(total, a_low * b_low - excess)
            add(total, rounded)
    return 0


cdef double as_double(Expansion* exact) noexcept nogil:
    cdef double part, total = 0
    for part in exact[0]:
        total += part
    return total


cdef inline int subtract(Expansion* result, double a, double b) except -1 nogil:
    result.clear()
    add(result, a)
    return add(result, -b)


cdef double exact_dot(
    Determinant* work, int d, const double* a, const double* b, const double* origin
) except? -1 nogil:
    """The dot product of a - origin and b - origin."""
    cdef int j
    work.entries.resize(17)
    work.entries[0].clear()
    for j in range(d):
        subtract(&work.entries[1], a[j], origin[j])
        subtract(&work.entries[2], b[j], origin[j])
        add_product(&work.entries[0], &work.entries[1], &work.entries[2], 1)
    return as_double(&work.entries[0])


cdef double exact_minor(
    Determinant* work, int d, const double** rows, const double* origin, int columns
) except? -1 nogil:
    """The determinant with these `columns`, a mask of `Column`, and as many `rows`."""
    cdef int i, j, chosen, n_chosen, size = 0
    cdef double sign
    cdef Expansion* row
    cdef Expansion* minor
    work.entries.resize(17)
    work.minors.resize(16)
    cdef Expansion* offset = &work.entries[16]
    for j in range(4):
        size += columns >> j & 1
    for i in range(size):
        row, n_chosen = &work.entries[4 * i], columns & LIFT
        row[0].clear()
        for j in range(d):
            subtract(offset, rows[i][j], origin[j])
            if columns & LIFT:
                add_product(&row[0], offset, offset, 1)
            if columns & X << j:
                row[n_chosen].swap(offset[0])
                n_chosen += 1

    # The minor of k rows has the last k columns, and is expanded along the first.
    work.minors[0].resize(1, 1.0)
    for chosen in range(1, 1 << size):
        n_chosen = 0
        for i in range(size):
            n_chosen += chosen >> i & 1
        minor, sign = &work.minors[chosen], 1
        minor.clear()
        for i in range(size):
            if chosen >> i & 1:
                row = &work.entries[4 * i]
                add_product(
                    minor, &row[size - n_chosen], &work.minors[chosen ^ 1 << i], sign
                )
                sign = -sign
    return as_double(&work.minors[(1 << size) - 1])
