/* Hypergeometric variates, a lane at a time, at a cost that is bounded for any n. */
#ifndef GOF_HYPERGEOMETRIC_H
#define GOF_HYPERGEOMETRIC_H

#include "random/batch.h"
#include "random/rng.h"

/* An urn in each lane. Each array has `lanes` whole numbers: a multiple of 8, at
 * most GOF_MAX_LANES. */
typedef struct gof_urns {
    int32_t lanes;
    double *total;  /* balls in the urn */
    double *marked; /* how many of them are marked */
    double *drawn;  /* how many of them are drawn */
} gof_urns;

/* Stadlober's hat is centred on the mean + 1/2. Its flat top has the width
 * SLOPE sqrt(variance + 1/2) + INTERCEPT: 2 sqrt(2/e) and 3 - 2 sqrt(3/e). */
#define GOF_HAT_SLOPE 1.7155277699214135
#define GOF_HAT_INTERCEPT 0.8989161620588988

/* The largest total for which factorials are worth a table. */
#define GOF_FACTORIALS_MAX 1048576

/* Sets `out` to the factorials of 0 to `n`, each divided by the power of 2^256
 * that brings it into [1, 2^256). */
gof_status gof_factorials_build(double n, const double **out, gof_context *context);

/* Sets out[lane] to the number of marked balls among those drawn, and removes all
 * the marked balls: `total` loses `marked`, and `marked` and `drawn` lose `out`.
 * `factorials` is NULL, or reaches the largest total. */
void gof_urns_deal(const gof_urns *urns, const double *factorials, gof_rng *rng, double *out);

#endif
