/* Power at one sample size, and the search for a sample size. */
#ifndef GOF_ESTIMATE_H
#define GOF_ESTIMATE_H

#include "power/plan.h"

typedef struct gof_estimate {
    int64_t n;
    double power, standard_error;
    bool reached; /* false where a search ended short of its target */
    bool smooth;  /* few null values tie with the critical one, so power has no teeth to speak of */
    bool blurred; /* rounding blurs the critical value */
} gof_estimate;

/* Writes an estimate for each of the options' statistics. It depends on the seed, n
 * and the number of simulations, and not on which other statistics there are. */
gof_status gof_estimate_power(const gof_plan *plan, int64_t n, const gof_options *options,
                              gof_estimate *estimates, gof_context *context);

/* The units of progress in one such call. */
int64_t gof_estimate_work(const gof_options *options);

/* Writes, for each statistic, the estimate at the n where it reaches `target`, or
 * else at `max_n`. */
gof_status gof_search_sample_size(const gof_plan *plan, double target, int64_t max_n,
                                  const gof_options *options, gof_estimate *estimates,
                                  gof_context *context);

#endif
