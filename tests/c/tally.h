/* Pearson's test of a sampler's outcomes against their exact probabilities. */
#ifndef GOF_TESTS_TALLY_H
#define GOF_TESTS_TALLY_H

#include "check.h"

typedef struct tally {
    double observed, expected; /* in the group that is still open */
    double chi2, groups;
} tally;

/* Adds the next outcome. Outcomes are grouped until `least` are expected. */
static inline void tally_add(tally *sums, double observed, double expected, double least)
{
    sums->observed += observed;
    sums->expected += expected;
    if (sums->expected >= least) {
        double gap = sums->observed - sums->expected;
        sums->chi2 += gap * gap / sums->expected;
        sums->groups++;
        sums->observed = sums->expected = 0;
    }
}

/* Fails for a right sampler about once in 10^7, by Wilson and Hilferty's cube root. */
static inline bool tally_fits(const tally *sums)
{
    double spread = 2 / (9 * sums->groups);
    double z = (cbrt(sums->chi2 / sums->groups) - (1 - spread)) / sqrt(spread);
    return z < 5.2 && sums->observed <= sums->expected + 6 * sqrt(sums->expected) + 6;
}

#endif
