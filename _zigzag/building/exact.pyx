"""Signs of small determinants, in the expansion arithmetic of Shewchuk (1997).

Coordinates must be multiples of 2**-200 below 2**10 in size, so that no product of
five underflows or overflows.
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


cdef int exact_sign(
    Determinant* work, int d, const double** rows, const double* origin, bint lifted
) except -2 nogil:
    """Of the determinant of `rows` less `origin`.

    If `lifted`, there are d + 1 rows, and each starts with its squared length.
    """
    cdef int size = d + lifted
    cdef int i, j, chosen, n_chosen
    cdef double sign
    cdef Expansion* row
    cdef Expansion* minor
    work.entries.resize(16)
    work.minors.resize(16)
    for i in range(size):
        row = &work.entries[4 * i]
        for j in range(size):
            row[j].clear()
        for j in range(d):
            add(&row[lifted + j], rows[i][j])
            add(&row[lifted + j], -origin[j])
            if lifted:
                add_product(&row[0], &row[1 + j], &row[1 + j], 1)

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
    minor = &work.minors[(1 << size) - 1]
    if minor.empty():
        return 0
    return 1 if minor.back() > 0 else -1
