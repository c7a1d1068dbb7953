"""Compile a function with and without AVX2, and choose between them at run time.

`vectorized(function, state)` calls `function(state)`. The build with bounds checks
never uses AVX2, so the tests reach both versions.
"""

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__) && !defined(SKLEARN_GRIL_CHECKED)
    template <auto function, class Argument>
    __attribute__((target("avx2"), flatten)) static int with_avx2(Argument argument) {
        return function(argument);
    }
    #define vectorized(function, argument) \\
        (__builtin_cpu_supports("avx2") ? with_avx2<function>(argument) \\
                                        : function(argument))
    #else
    #define vectorized(function, argument) function(argument)
    #endif
    #define vectorized_if(is_wide, function, argument) \\
        (is_wide ? vectorized(function, argument) : function(argument))
    """
    # `function` must be named directly. It returns -1 for an exception.
    int vectorized(int (*function)(void*) except -1 nogil, void* state) except -1 nogil
    int vectorized_if(
        bint is_wide, int (*function)(void*) except -1 nogil, void* state
    ) except -1 nogil

    # Outputs that overlap no other argument, so that loops over them can vectorize.
    ctypedef unsigned char* Flags "unsigned char* __restrict"
    ctypedef int* Indices "int* __restrict"
    ctypedef double* Reals "double* __restrict"
