/* The variate k is a cell of the 2 x 2 table (k, a - k; b - k, d + k), where
 * d = n - a - b. Its probabilities f obey
 *
 *     f(k + 1) / f(k) = (a - k)(b - k) / ((k + 1)(d + k + 1)).
 *
 * A narrow law is drawn by inversion, and any other by the ratio of uniforms
 * under Stadlober's hat. The method is chosen for all the lanes together, so the
 * random words that are used do not depend on the width of a vector. */
#include "random/hypergeometric.h"

#include "numerics/vector.h"

/* Where inversion is the faster method: outward from the mean with a table of
 * factorials, and upward from 0 without one. */
#define HYPER_INVERTED_VARIANCE 100.0
#define HYPER_INVERTED_MEAN 8.0
/* A variate that is more steps away has probability under 1e-35. */
#define HYPER_MAX_STEPS 160
/* The bounds that decide most trials hold from this mode on. */
#define HYPER_BOUNDED_MODE 4

/* Stadlober's hat is centred on the mean + 1/2. Its flat top has the width
 * SLOPE sqrt(variance + 1/2) + INTERCEPT: 2 sqrt(2/e) and 3 - 2 sqrt(3/e). */
#define HYPER_HAT_SLOPE 1.7155277699214135
#define HYPER_HAT_INTERCEPT 0.8989161620588988

enum { HYPER_KEPT = 0, HYPER_REFUSED = 1, HYPER_OPEN = 2 };

typedef struct hyper_laws {
    double a[GOF_MAX_LANES], b[GOF_MAX_LANES], n[GOF_MAX_LANES];
    double start[GOF_MAX_LANES]; /* of inversion */
} hyper_laws;

/* A proposal k is kept if f(k) / f(mode) is at least `height`. */
typedef struct hyper_trials {
    double k[GOF_MAX_LANES], mode[GOF_MAX_LANES], height[GOF_MAX_LANES];
    double verdict[GOF_MAX_LANES];
} hyper_trials;

#define GOF_TEMPLATE "random/hypergeometric_kernel.h"
#include "numerics/instantiate.h"

/* x times the power of 2^64 that brings it into [2^-63, 2). A product of factorials
 * thus stays in range, and a probability above 2^-63 comes out as itself. */
static inline double hyper_wrap(double x)
{
    uint64_t bits = vec_to_bits_portable(x) & UINT64_C(0x03ffffffffffffff);
    return vec_from_bits_portable(bits | UINT64_C(0x3c00000000000000));
}

gof_status gof_factorials_build(double n, const double **out, gof_context *context)
{
    int64_t last = (int64_t)GOF_MAX(n, 2);
    double *table = NULL;
    GOF_NEW(context, table, last + 1);
    /* The exact product is `rounded` times 1 + `drift`. Split at its 32nd bit, each part
     * of `rounded` has an exact multiple, which gives the error of each rounding. */
    double rounded = 1;
    double drift = 0;
    table[0] = 1;
    for (int64_t k = 1; k <= last; k++) {
        double head = vec_from_bits_portable(vec_to_bits_portable(rounded) >> 21 << 21);
        double product = rounded * (double)k;
        drift += ((head * (double)k - product) + (rounded - head) * (double)k) / product;
        rounded = hyper_wrap(product);
        table[k] = rounded + rounded * drift;
    }
    *out = table;
    return GOF_OK;
}

/* Decides a trial from the ratios themselves. They shrink away from the mode, so
 * the walk ends within a few standard deviations; and the chance that it is
 * needed falls as the variance, so its mean cost falls too. */
static int32_t hyper_settle(const hyper_laws *laws, const hyper_trials *trials, int32_t i)
{
    double a = laws->a[i];
    double b = laws->b[i];
    double d = laws->n[i] - a - b;
    double k = trials->mode[i];
    double ratio = 1;
    while (k < trials->k[i] && ratio >= trials->height[i]) {
        ratio *= (a - k) * (b - k) / ((k + 1) * (d + k + 1));
        k++;
    }
    while (k > trials->k[i] && ratio >= trials->height[i]) {
        k--;
        ratio *= (k + 1) * (d + k + 1) / ((a - k) * (b - k));
    }
    return ratio >= trials->height[i] ? HYPER_KEPT : HYPER_REFUSED;
}

/* After each round, the lanes that are still without a variate move to the front. */
static void hyper_reject(hyper_laws *laws, int32_t lanes, gof_rng *rng, double *out)
{
    hyper_trials trials;
    int32_t origin[GOF_MAX_LANES];
    for (int32_t i = 0; i < lanes; i++) {
        origin[i] = i;
    }
    for (int32_t waiting = lanes; waiting > 0;) {
        int32_t padded = (waiting + GOF_VECTOR_LANES - 1) / GOF_VECTOR_LANES * GOF_VECTOR_LANES;
        const uint32_t *words = gof_rng_words(rng, 4 * padded);
        GOF_DISPATCH(rng->kernels, hyper_propose)(laws, padded, words, &trials);
        int32_t refused = 0;
        for (int32_t i = 0; i < waiting; i++) {
            int32_t verdict = (int32_t)trials.verdict[i];
            if (verdict == HYPER_OPEN) {
                verdict = hyper_settle(laws, &trials, i);
            }
            out[origin[i]] = trials.k[i];
            origin[refused] = origin[i];
            laws->a[refused] = laws->a[i];
            laws->b[refused] = laws->b[i];
            laws->n[refused] = laws->n[i];
            refused += verdict == HYPER_REFUSED;
        }
        waiting = refused;
    }
}

/* f(start), from the factorials of the margins over those of n and the cells. Plain
 * loads are faster here than the processor's gathers. */
static void hyper_at_start(const hyper_laws *laws, int32_t lanes, const double *table, double *out)
{
    for (int32_t i = 0; i < lanes; i++) {
        int64_t a = (int64_t)laws->a[i];
        int64_t b = (int64_t)laws->b[i];
        int64_t n = (int64_t)laws->n[i];
        int64_t k = (int64_t)laws->start[i];
        double above = (table[a] * table[b]) * (table[n - a] * table[n - b]);
        double below = (table[k] * table[a - k]) * (table[b - k] * table[n - a - b + k]) * table[n];
        out[i] = hyper_wrap(above / below);
    }
}

static void hyper_invert(const hyper_laws *laws, int32_t lanes, const double *factorials,
                         gof_rng *rng, double *out)
{
    const uint32_t *words = NULL;
    do {
        if (factorials != NULL) {
            hyper_at_start(laws, lanes, factorials, out);
        } else {
            GOF_DISPATCH(rng->kernels, hyper_at_zero)(laws, lanes, out);
        }
        words = gof_rng_words(rng, 2 * lanes);
    } while (!GOF_DISPATCH(rng->kernels, hyper_invert)(laws, lanes, words, out));
}

void gof_urns_deal(const gof_urns *urns, const double *factorials, gof_rng *rng, double *out)
{
    hyper_laws laws;
    if (GOF_DISPATCH(rng->kernels, hyper_fold)(urns, factorials != NULL, &laws)) {
        hyper_reject(&laws, urns->lanes, rng, out);
    } else {
        hyper_invert(&laws, urns->lanes, factorials, rng, out);
    }
    GOF_DISPATCH(rng->kernels, hyper_unfold)(urns, out);
}
