#include "random/binomial.h"

#include "numerics/numerics.h"
#include "numerics/vector.h"
#include "random/batch.h"

/* Means below this are drawn by inversion. Rejection needs at least 10. */
#define BINOMIAL_INVERTED 24.0

/* The lanes that are still without a variate. */
typedef struct binomial_round {
    double trials[GOF_MAX_LANES], k[GOF_MAX_LANES], height[GOF_MAX_LANES];
    int32_t owner[GOF_MAX_LANES], verdict[GOF_MAX_LANES];
    int32_t waiting;
} GOF_ALIGNED binomial_round;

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
    return gof_log(height) <=
           gof_log_binomial(k, n, p, 1 - p) - gof_log_binomial(mode, n, p, 1 - p);
}

static int32_t binomial_padded(const binomial_round *round)
{
    return (round->waiting + GOF_VECTOR_LANES - 1) / GOF_VECTOR_LANES * GOF_VECTOR_LANES;
}

/* Gives each waiting lane a candidate from rows of `row` words, and keeps those that reject it. */
static void binomial_judge(double p, const uint32_t *words, int32_t row, int32_t kernels,
                           binomial_round *round, double *out)
{
    const int32_t count = round->waiting;
    const int32_t padded = binomial_padded(round);
    for (int32_t i = count; i < padded; i++) {
        round->trials[i] = round->trials[0];
    }
    GOF_DISPATCH(kernels, binomial_propose)(p, count, words, row, round);
    int32_t waiting = 0;
    for (int32_t i = 0; i < count; i++) {
        bool accepted = round->verdict[i] > 0;
        if (round->verdict[i] == 0) {
            accepted = binomial_accepts(round->trials[i], p, round->k[i], round->height[i]);
        }
        out[round->owner[i]] = round->k[i];
        round->trials[waiting] = round->trials[i];
        round->owner[waiting] = round->owner[i];
        waiting += !accepted;
    }
    round->waiting = waiting;
}

static int32_t binomial_lowest_bit(uint64_t bits)
{
#if defined(__GNUC__)
    return __builtin_ctzll(bits);
#else
    int32_t bit = 0;
    while ((bits >> bit & 1) == 0) {
        bit++;
    }
    return bit;
#endif
}

/* A first round for every lane, in which only the candidates that are not sure are judged. */
static void binomial_open(double p, const double *n, int32_t lanes, gof_rng *rng,
                          binomial_round *round, double *out)
{
    const uint32_t *words = gof_rng_words(rng, 4 * lanes);
    uint32_t kept[4 * GOF_MAX_LANES] GOF_ALIGNED;
    int32_t waiting = 0;
    for (int32_t first = 0; first < lanes; first += 64) {
        uint64_t doubtful = GOF_DISPATCH(rng->kernels, binomial_screen)(
            p, n + first, GOF_MIN(lanes - first, 64), words + first, lanes, out + first);
        for (; doubtful != 0; doubtful &= doubtful - 1, waiting++) {
            const int32_t lane = first + binomial_lowest_bit(doubtful);
            round->trials[waiting] = n[lane];
            round->owner[waiting] = lane;
            for (int32_t row = 0; row < 4; row++) {
                kept[row * GOF_MAX_LANES + waiting] = words[row * lanes + lane];
            }
        }
    }
    round->waiting = waiting;
    for (int32_t i = waiting; i < binomial_padded(round); i++) {
        for (int32_t row = 0; row < 4; row++) {
            kept[row * GOF_MAX_LANES + i] = 0;
        }
    }
    binomial_judge(p, kept, GOF_MAX_LANES, rng->kernels, round, out);
}

void gof_binomial_draw(const gof_chance *chance, const double *n, int32_t lanes, gof_rng *rng,
                       double *out)
{
    const double p = chance->p;
    const unsigned regimes = GOF_DISPATCH(rng->kernels, binomial_regimes)(p, n, lanes);
    binomial_round round;
    round.waiting = 0;
    if (regimes & 1U) {
        const uint32_t *words = gof_rng_words(rng, 2 * lanes);
        GOF_DISPATCH(rng->kernels, binomial_invert)(chance, n, lanes, words, out);
        for (int32_t lane = 0; (regimes & 2U) && lane < lanes; lane++) {
            round.trials[round.waiting] = n[lane];
            round.owner[round.waiting] = lane;
            round.waiting += !(n[lane] * p < BINOMIAL_INVERTED);
        }
    } else {
        binomial_open(p, n, lanes, rng, &round, out);
    }
    while (round.waiting > 0) {
        const int32_t row = binomial_padded(&round);
        binomial_judge(p, gof_rng_words(rng, 4 * row), row, rng->kernels, &round, out);
    }
    for (int32_t lane = 0; chance->flipped && lane < lanes; lane++) {
        out[lane] = n[lane] - out[lane];
    }
}
