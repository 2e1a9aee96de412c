#include "statistics/statistics.h"

#include "numerics/numerics.h"

/* Below this an expected count is used through its logarithm. */
#define STATISTICS_TINY 1e-280

static double statistics_deviance(double k, double e, double log_e)
{
    return k > 0 && e < STATISTICS_TINY ? k * (gof_log(k) - log_e - 1) : gof_deviance(k, e);
}

/* 2 / (lambda + 1) [x ((x / y)^lambda - 1) / lambda - (x - y)], which is unchanged
 * by swapping k with e and lambda with -1 - lambda. That keeps lambda from -1. */
static double statistics_cressie_read(double lambda, double k, double e, double log_e)
{
    bool swapped = lambda < -0.5;
    lambda = swapped ? -1 - lambda : lambda;
    double x = swapped ? e : k;
    double y = swapped ? k : e;
    if (k == 0 && swapped && lambda >= 0) {
        return log_e > -INFINITY ? INFINITY : 0;
    }
    if (x == 0) {
        return 2 * y / (lambda + 1);
    }
    if (k == 0 || e < STATISTICS_TINY) {
        double log_ratio = swapped ? log_e - gof_log(k) : gof_log(k) - log_e;
        double power = lambda == 0 ? log_ratio : gof_expm1(lambda * log_ratio) / lambda;
        return 2 * (x * power - (x - y)) / (lambda + 1);
    }
    double ratio = x / y;
    double power = lambda == 0 ? gof_log(ratio) : gof_expm1(lambda * gof_log(ratio)) / lambda;
    return 2 * y * GOF_MAX(ratio * power - (ratio - 1), 0) / (lambda + 1);
}

double gof_statistic_term(const gof_statistic *statistic, double k, double e, double log_e)
{
    double difference = k - e;
    switch (statistic->kind) {
    case GOF_CHI2:
        return k == 0 ? e : difference * difference / e;
    case GOF_G2:
        return 2 * statistics_deviance(k, e, log_e);
    case GOF_FT:
        difference = k == 0 ? 0 : difference / (sqrt(k) + sqrt(e));
        return 4 * (k == 0 ? e : difference * difference);
    case GOF_NLL:
        return statistics_deviance(k, e, log_e) + gof_factorial_excess(k);
    case GOF_CRESSIE_READ:
        return statistics_cressie_read(statistic->lambda, k, e, log_e);
    default:
        return difference * difference;
    }
}

static double statistics_largest_gap(const gof_comparison *table)
{
    gof_sum gap = {0, 0};
    double largest = 0;
    for (int64_t j = 0; j < table->bins; j++) {
        gof_sum_add(&gap, table->observed[j] - table->n * table->probability[j]);
        largest = GOF_MAX(largest, fabs(gof_sum_value(&gap)));
    }
    return largest;
}

double gof_statistic_raw(const gof_statistic *statistic, const gof_comparison *table)
{
    if (statistic->kind == GOF_KS) {
        return statistics_largest_gap(table);
    }
    const double n = table->n;
    const double log_n = gof_log(n);
    /* Every term but rms's is in proportion to e where k = 0, so the bins past the
     * last, and the empty ones, count as one. */
    gof_sum empty = {table->rest, 0};
    gof_sum sum = {statistic->kind == GOF_RMS ? n * n * table->rest_squares : 0, 0};
    bool possible = table->rest > 0;
    for (int64_t j = 0; j < table->bins; j++) {
        double p = table->probability[j];
        if (table->observed[j] > 0 || (statistic->kind == GOF_RMS && p > 0)) {
            gof_sum_add(&sum, gof_statistic_term(statistic, table->observed[j], n * p,
                                                 log_n + table->log_probability[j]));
        } else {
            gof_sum_add(&empty, p);
            possible = possible || table->log_probability[j] > -INFINITY;
        }
    }
    if (statistic->kind != GOF_RMS) {
        double e = n * gof_sum_value(&empty);
        gof_sum_add(&sum, gof_statistic_term(statistic, 0, e, possible ? 0 : -INFINITY));
    }
    return gof_sum_value(&sum);
}

double gof_statistic_report(const gof_statistic *statistic, double raw, double n, int64_t bins,
                            double excess)
{
    switch (statistic->kind) {
    case GOF_RMS:
        return sqrt(raw / (double)bins) / n;
    case GOF_KS:
        return raw / n;
    case GOF_NLL:
        return GOF_MAX(raw - excess, 0);
    default:
        return raw;
    }
}

/* A first-order bound on the error of a computed value s. With u the roundoff and
 * d the relative error of each expected count e, it has three parts.
 *
 * Adding t terms that are not negative, each a few operations, errs by (t + 8) u s.
 *
 * Moving each e by d e moves rms's sum by at most 2 d n sqrt(s) + (d n)^2, by
 * Cauchy-Schwarz, and a gap of ks by d n. It moves the others by at most
 * d (2 sum|k - e| + s) + 2 d^2 n, where sum|k - e| <= sqrt(2 n s). If all bins
 * but one expect only m, then also sum|k - e| <= 4 s + 4 sqrt(m s), and a refit moves m
 * past 2 m + 200 too rarely to count.
 *
 * In an expanded form the terms have mixed signs, and their magnitudes replace s:
 * 2 s + 8 sum(e^2) for rms, and for the others n, or n log n where there are logarithms. */
static double statistics_error(const gof_statistic *statistic, double s,
                               const gof_rounding *rounding)
{
    const double n = rounding->n;
    double d = rounding->expected_error + 4 * GOF_ROUNDOFF;
    double summing = (rounding->terms + 8) * GOF_ROUNDOFF;
    double cancelling = rounding->expanded ? summing + d : 0;
    double neglected = rounding->neglected;
    if (statistic->kind == GOF_KS) {
        return 3 * summing * s + d * n + neglected;
    }
    if (statistic->kind == GOF_RMS) {
        double magnitude = rounding->squares > 0 ? 2 * s + 8 * rounding->squares : s;
        return summing * magnitude + d * n * (2 * sqrt(s) + d * n) + neglected * neglected;
    }
    if (statistic->kind == GOF_CRESSIE_READ) {
        /* A power is the exponential of a rounded logarithm, of up to 709. */
        d *= 2 + fabs(statistic->lambda);
        summing += 1024 * GOF_ROUNDOFF;
        if (statistic->lambda > -1) {
            neglected /= GOF_MIN(statistic->lambda + 1, 1);
            cancelling /= GOF_MIN(statistic->lambda + 1, 1);
        }
    }
    double others = 2 * GOF_MAX(n - rounding->largest, 0) + 200;
    double moved = GOF_MIN(3 * sqrt(n) * sqrt(s), 8 * (s + sqrt(others) * sqrt(s)));
    return (summing + d) * s + d * (moved + 2 * d * n) + 4 * cancelling * n * (2 + gof_log(n)) +
           4 * neglected;
}

double gof_statistic_threshold(const gof_statistic *statistic, double raw,
                               const gof_rounding *rounding)
{
    if (raw == INFINITY) {
        return raw;
    }
    /* Both of the values that are compared may be off. */
    return raw - 2 * statistics_error(statistic, GOF_MAX(raw, 0), rounding);
}

bool gof_statistic_is_blurred(const gof_statistic *statistic, double raw,
                              const gof_rounding *rounding)
{
    return raw - gof_statistic_threshold(statistic, raw, rounding) > GOF_MAX(0.005 * raw, 0.005);
}

gof_status gof_fail_blurred(const gof_statistic *statistic, double n, gof_error *error)
{
    static const char *const names[] = {"rms", "chi2", "g2", "ft", "nll", "ks", "Cressie-Read"};
    const bool absolute = statistic->kind == GOF_RMS || statistic->kind == GOF_KS;
    return gof_fail(error, GOF_ERROR_LIMIT,
                    "with %.6g draws, the rounding of the largest expected count would hide the "
                    "misfit that %s measures: %s",
                    n, names[statistic->kind],
                    absolute ? "leave it out of `statistics`, and use g2 or chi2"
                             : "test the smaller bins by themselves");
}
