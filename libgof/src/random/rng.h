/* Marsaglia's CMWC4096 generator, and the streams that seeds name. */
#ifndef GOF_RNG_H
#define GOF_RNG_H

#include "base/base.h"

#define GOF_RNG_LAG 4096

/* A step stores the word that it returns, so after a pass over the state the
 * state is also the output. */
typedef struct gof_rng {
    uint32_t q[GOF_RNG_LAG];
    uint32_t carry;
    int32_t used; /* words of the last pass that have been handed out */
    int32_t kernels;
} gof_rng;

/* Sets the state to a hash of (seed, block). */
void gof_rng_seed(gof_rng *rng, int64_t seed, int64_t block, int32_t kernels);

/* A seed in [0, 2^53) for part `index` of a job, unrelated to the job's own. */
int64_t gof_seed_derive(int64_t seed, int64_t index);

/* Takes the next 4096 steps. */
void gof_rng_pass(gof_rng *rng);

/* `count` words, which last until the generator is next used. Where the pass has
 * too few left, they are skipped. */
static inline const uint32_t *gof_rng_words(gof_rng *rng, int32_t count)
{
    if (rng->used + count > GOF_RNG_LAG) {
        gof_rng_pass(rng);
    }
    rng->used += count;
    return rng->q + (rng->used - count);
}

/* Uniform on (0, 1), from 64 bits: small values keep them all. */
static inline double gof_rng_uniform(gof_rng *rng)
{
    const uint32_t *words = gof_rng_words(rng, 2);
    double u = (words[0] + (words[1] + 0.5) * 0x1p-32) * 0x1p-32;
    return GOF_MIN(u, 1 - GOF_ROUNDOFF);
}

#endif
