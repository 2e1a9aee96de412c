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

/* The largest total for which factorials are worth a table. */
#define GOF_FACTORIALS_MAX 1048576

/* Sets `out` to the factorials of 0 to `n`, each divided by a power of 2^64. */
gof_status gof_factorials_build(double n, const double **out, gof_context *context);

/* Sets out[lane] to the number of marked balls among those drawn, and removes all
 * the marked balls: `total` loses `marked`, and `marked` and `drawn` lose `out`.
 * `factorials` is NULL, or reaches the largest total. */
void gof_urns_deal(const gof_urns *urns, const double *factorials, gof_rng *rng, double *out);

#endif
