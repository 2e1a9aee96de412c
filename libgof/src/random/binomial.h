/* Binomial variates without tables, for any n below 2^53. */
#ifndef GOF_BINOMIAL_H
#define GOF_BINOMIAL_H

#include "random/rng.h"

/* A probability of success, held as the smaller of it and its complement. */
typedef struct gof_chance {
    double p;     /* at most 1/2 */
    double log_q; /* log(1 - p) */
    bool flipped; /* p is the probability of failure */
} gof_chance;

/* Success and failure in proportion to the two weights. */
gof_chance gof_chance_make(double success, double failure);

/* out[lane] is Binomial(n[lane], chance), for `lanes` lanes: a multiple of 8, at
 * most GOF_MAX_LANES. */
void gof_binomial_draw(const gof_chance *chance, const double *n, int32_t lanes, gof_rng *rng,
                       double *out);

#endif
