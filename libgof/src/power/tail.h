/* The largest values of a simulated null distribution, and the critical values
 * that they give. */
#ifndef GOF_POWER_TAIL_H
#define GOF_POWER_TAIL_H

#include "base/base.h"

/* A heap with the least of the values kept at its root. Which values it keeps
 * does not depend on the order in which they come. */
typedef struct gof_null_tail {
    double *values;
    int64_t size, capacity;
} gof_null_tail;

gof_status gof_null_tail_add(gof_null_tail *tail, const double *values, int64_t count,
                             gof_context *context);

/* With h hits allowed, a data set is rejected if it beats the (h + 1)-th largest
 * null value. That value is noisy, so those at evenly spaced ranks around it are
 * kept too: cutoff GOF_CRITICAL is the critical value, and cutoffs increase. */
#define GOF_CRITICAL 32
#define GOF_CUTOFFS (2 * GOF_CRITICAL + 1)
/* This many steps from one cutoff to the next are about half of that noise. */
#define GOF_NEARBY 4

/* How many values the cutoffs need. */
int64_t gof_null_tail_capacity(int64_t allowed, int64_t simulations);

/* Takes the cutoffs from a full tail, and spoils it. */
void gof_null_tail_cutoffs(gof_null_tail *tail, int64_t allowed, int64_t simulations,
                           double cutoffs[GOF_CUTOFFS]);

/* The variance that the null's noise gives to power, from the power at each cutoff. */
double gof_null_tail_variance(const double power[GOF_CUTOFFS], int64_t allowed,
                              int64_t simulations);

#endif
