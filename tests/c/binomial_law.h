/* Tests a sample against the binomial distribution, computed by its recurrence. */
#ifndef GOF_TESTS_BINOMIAL_LAW_H
#define GOF_TESTS_BINOMIAL_LAW_H

#include "tally.h"

#include <stdlib.h>

#define LAW_GROUPS 4096

/* Outcomes within 8 standard deviations and 30 of the mean, in equal groups. */
typedef struct binomial_law {
    double n, p, low, high, width;
    double observed[LAW_GROUPS], draws;
    int64_t outside;
} binomial_law;

static inline void law_start(binomial_law *law, double n, double p)
{
    double reach = p > 0 && p < 1 ? 8 * sqrt(n * p * (1 - p)) + 30 : 0;
    memset(law, 0, sizeof *law);
    law->n = n;
    law->p = p;
    law->low = fmax(floor(n * p - reach), 0);
    law->high = fmin(ceil(n * p + reach), n);
    law->width = ceil((law->high - law->low + 1) / LAW_GROUPS);
}

static inline void law_add(binomial_law *law, double k)
{
    law->draws++;
    if (k >= law->low && k <= law->high && k == floor(k)) {
        law->observed[(int)((k - law->low) / law->width)]++;
    } else {
        law->outside++;
    }
}

/* Pearson's groups are too wide to see a far tail. This takes the last 30 draws that are expected
 * from one end, with `step` 1 or -1. */
static inline bool law_tail_fits(const binomial_law *law, const long double *means, int step)
{
    double observed = 0;
    double expected = 0;
    for (int group = step > 0 ? 0 : LAW_GROUPS - 1;
         group >= 0 && group < LAW_GROUPS && expected < 30; group += step) {
        observed += law->observed[group];
        expected += (double)means[group];
    }
    return fabs(sqrt(observed) - sqrt(expected)) < 2.75; /* 5.5 standard deviations */
}

static inline bool law_fits(const binomial_law *law)
{
    static long double mass[LAW_GROUPS];
    if (law->low == law->high) {
        return law->outside == 0;
    }
    long double weight = 1;
    long double total = 0;
    double k = law->low;
    for (int group = 0; group < LAW_GROUPS; group++) {
        mass[group] = 0;
        for (int64_t i = 0; i < (int64_t)law->width && k <= law->high; i++, k++) {
            mass[group] += weight;
            weight *= (law->n - k) / (k + 1) * (law->p / (1 - law->p));
        }
        total += mass[group];
    }
    tally sums = {0};
    for (int group = 0; group < LAW_GROUPS; group++) {
        mass[group] = mass[group] / total * law->draws;
        tally_add(&sums, law->observed[group], (double)mass[group], law->draws / 200);
    }
    return law->outside == 0 && tally_fits(&sums) && law_tail_fits(law, mass, 1) &&
           law_tail_fits(law, mass, -1);
}

#endif
