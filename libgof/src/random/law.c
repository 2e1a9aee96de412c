#include "random/law.h"

#define LAW_SMALLEST 0x1p-64

gof_law gof_law_binomial(double trials, double p)
{
    gof_law law = {false, trials, p / (1 - p), GOF_MIN(floor((trials + 1) * p), trials)};
    return law;
}

gof_law gof_law_poisson(double mean)
{
    gof_law law = {true, INFINITY, mean, floor(mean)};
    return law;
}

/* Walks from the mode in one direction, and returns the last outcome that counts.
 * `at_mode` may be NULL. */
static double law_walk(const gof_law *law, int direction, double *at_mode)
{
    double weight = 1;
    double k = law->mode;
    for (int64_t offset = 0;; offset += direction) {
        if (at_mode != NULL) {
            at_mode[offset] = weight;
        }
        double lower = direction > 0 ? k : k - 1;
        double rise = law->poisson ? law->rate : law->rate * (law->trials - lower);
        weight *= direction > 0 ? rise / (lower + 1) : (lower + 1) / rise;
        if (!(weight >= LAW_SMALLEST)) {
            return k;
        }
        k += direction;
    }
}

void gof_law_range(const gof_law *law, double *low, double *high)
{
    *low = law_walk(law, -1, NULL);
    *high = law_walk(law, 1, NULL);
}

double gof_law_width(double variance)
{
    return 19 * sqrt(variance) + 6;
}

void gof_law_weigh(const gof_law *law, double origin, double *weights)
{
    double *at_mode = weights + (int64_t)(law->mode - origin);
    (void)law_walk(law, -1, at_mode);
    (void)law_walk(law, 1, at_mode);
}
