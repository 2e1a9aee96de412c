/* Counting draws in the two cases where R's vector operations are slow or inexact. */
#include "binding.h"

#include <string.h>

/* Whole numbers below this are counted by direct indexing. */
enum { SMALL_INTEGERS = 1 << 22 };
/* So many draws go to the core at once. */
enum { CHUNK = 1024 };

static SEXP zeros(R_xlen_t size)
{
    SEXP counts = Rf_allocVector(REALSXP, size);
    memset(REAL(counts), 0, (size_t)size * sizeof(double));
    return counts;
}

/* The counts of 0, 1, 2, ..., with missing draws left out. NULL if any other draw
 * is not a small whole number. */
SEXP libgof_tally_integers(SEXP draws)
{
    const int *integers = TYPEOF(draws) == INTSXP ? INTEGER(draws) : NULL;
    const double *reals = integers == NULL ? REAL(draws) : NULL;
    R_xlen_t size = XLENGTH(draws);
    int capacity = 256;
    int64_t *counts = (int64_t *)S_alloc(capacity, sizeof(int64_t));
    for (R_xlen_t i = 0; i < size; i++) {
        int value = -1;
        if (integers != NULL) {
            value = integers[i];
        } else if (reals[i] >= 0 && reals[i] < SMALL_INTEGERS && reals[i] == (int)reals[i]) {
            value = (int)reals[i];
        }
        if (value < 0 || value >= SMALL_INTEGERS) {
            if (integers != NULL ? value == NA_INTEGER : isnan(reals[i])) {
                continue;
            }
            return R_NilValue;
        }
        if (value >= capacity) {
            counts = (int64_t *)S_realloc((char *)counts, 2L * value, capacity, sizeof(int64_t));
            capacity = 2 * value;
        }
        counts[value]++;
    }
    return vector_of_integers(counts, capacity);
}

/* The counts of Benford's bins, with zeros and whatever is not finite left out. */
SEXP libgof_tally_digits(SEXP draws, SEXP digits)
{
    int width = Rf_asInteger(digits);
    const double one = 1;
    int64_t first = 0;
    gof_error error;
    if (gof_leading_digits(&one, 1, width, &first, &error) != GOF_OK) {
        Rf_error("%s", error.message);
    }
    const double *x = REAL(draws);
    SEXP result = zeros((R_xlen_t)(9 * first));
    double *counts = REAL(result);
    int64_t leading[CHUNK];
    for (R_xlen_t start = 0; start < XLENGTH(draws); start += CHUNK) {
        R_xlen_t size = XLENGTH(draws) - start < CHUNK ? XLENGTH(draws) - start : CHUNK;
        gof_leading_digits(x + start, size, width, leading, NULL);
        for (R_xlen_t i = 0; i < size; i++) {
            if (leading[i] > 0) {
                counts[leading[i] - first]++;
            }
        }
    }
    return result;
}
