/* The statistics of one table, computed plainly, and the rule for ties.
 *
 * Inside the core a statistic is kept in a raw form that orders tables as the
 * reported form does: for rms, the sum of (k - e)^2 over counts k and expected
 * counts e; for ks, the largest gap in counts; and for nll, all but the terms
 * that depend on n alone. The others are as reported. */
#ifndef GOF_STATISTICS_H
#define GOF_STATISTICS_H

#include "base/base.h"

typedef struct gof_statistic {
    int32_t kind;
    double lambda;
} gof_statistic;

typedef struct gof_statistics {
    int32_t count;
    gof_statistic items[GOF_MAX_STATISTICS];
} gof_statistics;

/* Counts beside the probabilities that were fitted to them. */
typedef struct gof_comparison {
    int64_t bins;
    double n;
    double *observed;
    double *probability;
    double *log_probability; /* finite where a probability merely underflows */
    double rest;             /* the sum of the probabilities past the last bin */
    double rest_squares;     /* and of their squares */
} gof_comparison;

/* One bin's share of a raw statistic other than ks. A multiple of k - e, which
 * sums to 0, is folded in so that no share is negative and nothing cancels. */
double gof_statistic_term(const gof_statistic *statistic, double k, double e, double log_e);

double gof_statistic_raw(const gof_statistic *statistic, const gof_comparison *table);

/* The reported form. `excess` is the sum of gof_factorial_excess over the sizes of
 * the table's samples. */
double gof_statistic_report(const gof_statistic *statistic, double raw, double n, int64_t bins,
                            double excess);

/* What the rounding error of a computed statistic depends on. */
typedef struct gof_rounding {
    double n;
    double largest;        /* the expected count of one bin, best the likeliest, or 0 */
    double terms;          /* how many terms are added one after another */
    double expected_error; /* a bound on the relative error of an expected count */
    double neglected;      /* a bound on the expected count of the bins that are left out */
    bool expanded;         /* logarithms and roots are multiplied out, and so cancel */
    double squares;        /* the sum of e^2 if rms is multiplied out too, and otherwise 0 */
} gof_rounding;

/* The least computed value that may, in exact arithmetic, be at least `raw`.
 * A table is a hit if its raw statistic is at least this. */
double gof_statistic_threshold(const gof_statistic *statistic, double raw,
                               const gof_rounding *rounding);

/* Whether rounding may make many tables tie with a value that are well below it. That takes a
 * huge n, in which the error of a large expected count rivals the misfit of the small ones. */
bool gof_statistic_is_blurred(const gof_statistic *statistic, double raw,
                              const gof_rounding *rounding);

/* The failure for a statistic that is blurred both at the data's value and at the usual ones. */
gof_status gof_fail_blurred(const gof_statistic *statistic, double n, gof_error *error);

#endif
