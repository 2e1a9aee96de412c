/* Counting draws in the two cases where R's vector operations are slow or inexact. */
#include "binding.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whole numbers below this are counted by direct indexing. */
enum { SMALL_INTEGERS = 1 << 22 };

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

/* The powers of ten that a double holds exactly. */
static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* x 10^exponent, correctly rounded, for exponents from -22 to 22. */
static double scale(double x, int exponent)
{
    return exponent < 0 ? x / tens[-exponent] : x * tens[exponent];
}

/* The leading digits of the shortest decimal that reads back as x. Among normal
 * numbers, one with up to 15 digits is what 15 digits print as. */
static int printed_digits(double x, int digits)
{
    char text[32];
    for (int precision = x < DBL_MIN ? 0 : 14; precision <= 16; precision++) {
        snprintf(text, sizeof text, "%.*e", precision, x);
        if (strtod(text, NULL) == x) {
            break;
        }
    }
    int leading = 0;
    const char *next = text;
    while (digits > 0) {
        if (*next == 'e') {
            leading *= 10;
            digits--;
        } else if (*next >= '0' && *next <= '9') {
            leading = 10 * leading + (*next++ - '0');
            digits--;
        } else {
            next++;
        }
    }
    return leading;
}

/* The same without printing. Rounding is monotone, so the shortest form of x is at
 * least d 10^e just when x is at least the double nearest to d 10^e. */
static int leading_digits(double x, int digits)
{
    int exponent = (int)floor(log10(x)) - digits + 1;
    if (abs(exponent) <= 22) {
        int nearest = (int)(scale(x, -exponent) + 0.5);
        int leading = nearest - (x < scale(nearest, exponent));
        if (leading >= tens[digits - 1] && leading < tens[digits]) {
            return leading;
        }
    }
    return printed_digits(x, digits);
}

/* The counts of Benford's bins, with zeros and whatever is not finite left out. */
SEXP libgof_tally_digits(SEXP draws, SEXP digits)
{
    int width = Rf_asInteger(digits);
    if (width < 1 || width > 7) {
        Rf_error("`digits` must be from 1 to 7");
    }
    const double *x = REAL(draws);
    R_xlen_t size = XLENGTH(draws);
    int first = (int)tens[width - 1];
    SEXP result = zeros((R_xlen_t)9 * first);
    double *counts = REAL(result);
    for (R_xlen_t i = 0; i < size; i++) {
        if (isfinite(x[i]) && x[i] != 0) {
            counts[leading_digits(fabs(x[i]), width) - first]++;
        }
    }
    return result;
}
