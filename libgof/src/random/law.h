/* Binomial and Poisson probabilities for tables, by their recurrences. */
#ifndef GOF_LAW_H
#define GOF_LAW_H

#include "base/base.h"

/* P(k + 1) / P(k) is rate (trials - k) / (k + 1), or rate / (k + 1) for Poisson. */
typedef struct gof_law {
    bool poisson;
    double trials, rate, mode;
} gof_law;

gof_law gof_law_binomial(double trials, double p);
gof_law gof_law_poisson(double mean);

/* The outcomes with at least 2^-64 of the mode's probability. The others have
 * less than 2^-63 between them. */
void gof_law_range(const gof_law *law, double *low, double *high);

/* About how many outcomes that is, at no cost. */
double gof_law_width(double variance);

/* Sets weights[k - origin] in proportion to P(k), over that range. */
void gof_law_weigh(const gof_law *law, double origin, double *weights);

#endif
