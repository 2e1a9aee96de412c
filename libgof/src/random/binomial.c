#include "random/binomial.h"

#include "numerics/numerics.h"
#include "numerics/vector.h"
#include "random/batch.h"

/* Means below this are drawn by inversion. Rejection needs at least 10. */
#define BINOMIAL_INVERTED 24.0

typedef struct binomial_round {
    double k[GOF_MAX_LANES], height[GOF_MAX_LANES];
    int32_t verdict[GOF_MAX_LANES];
} binomial_round;

#define GOF_TEMPLATE "random/binomial_kernel.h"
#include "numerics/instantiate.h"

gof_chance gof_chance_make(double success, double failure)
{
    gof_chance chance;
    chance.flipped = success > failure;
    chance.p = GOF_MIN(success, failure) / (success + failure);
    chance.log_q = gof_log1p(-chance.p);
    return chance;
}

/* Whether height <= P(k) / P(mode). */
static bool binomial_accepts(double n, double p, double k, double height)
{
    double mode = floor((n + 1) * p);
    if (fabs(k - mode) > 32) {
        return gof_log(height) <=
               gof_log_binomial(k, n, p, 1 - p) - gof_log_binomial(mode, n, p, 1 - p);
    }
    /* At most 32 factors, each scaled to be near 1. */
    double low = GOF_MIN(k, mode);
    double scale = 1 / mode;
    double odds = p / (1 - p) * scale;
    double rise = 1;
    double fall = 1;
    for (int i = 0; i < (int)fabs(k - mode); i++) {
        rise *= (n - low - i) * odds;
        fall *= (low + i + 1) * scale;
    }
    return k > mode ? height * fall <= rise : height * rise <= fall;
}

/* Each round gathers the lanes that are still without a variate. */
static void binomial_reject(double p, const double *n, int32_t lanes, gof_rng *rng, double *out)
{
    binomial_round round;
    double trials[GOF_MAX_LANES];
    int32_t owners[GOF_MAX_LANES];
    int32_t waiting = 0;
    for (int32_t lane = 0; lane < lanes; lane++) {
        trials[waiting] = n[lane];
        owners[waiting] = lane;
        waiting += !(n[lane] * p < BINOMIAL_INVERTED);
    }
    while (waiting > 0) {
        int32_t padded = waiting;
        while (padded % GOF_VECTOR_LANES != 0) {
            trials[padded++] = trials[0];
        }
        const uint32_t *words = gof_rng_words(rng, 4 * padded);
        GOF_DISPATCH(rng->kernels, binomial_propose)(p, trials, padded, words, &round);
        int32_t count = waiting;
        waiting = 0;
        for (int32_t i = 0; i < count; i++) {
            bool accepted = round.verdict[i] > 0;
            if (round.verdict[i] == 0) {
                accepted = binomial_accepts(trials[i], p, round.k[i], round.height[i]);
            }
            out[owners[i]] = round.k[i];
            trials[waiting] = trials[i];
            owners[waiting] = owners[i];
            waiting += !accepted;
        }
    }
}

void gof_binomial_draw(const gof_chance *chance, const double *n, int32_t lanes, gof_rng *rng,
                       double *out)
{
    unsigned regimes = GOF_DISPATCH(rng->kernels, binomial_regimes)(chance->p, n, lanes);
    if (regimes & 1U) {
        const uint32_t *words = gof_rng_words(rng, 2 * lanes);
        GOF_DISPATCH(rng->kernels, binomial_invert)(chance, n, lanes, words, out);
    }
    if (regimes & 2U) {
        binomial_reject(chance->p, n, lanes, rng, out);
    }
    for (int32_t lane = 0; chance->flipped && lane < lanes; lane++) {
        out[lane] = n[lane] - out[lane];
    }
}
