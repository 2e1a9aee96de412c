#include "numerics/numerics.h"

#include "numerics/vector.h"

double gof_factorial_excess(double k)
{
    if (k >= 16 || k == floor(k)) {
        return vec_factorial_excess_portable(k);
    }
    if (!(k > 1e-300)) {
        return 0;
    }
    /* excess(k) = excess(k + 1) + k log(1 + 1/k) - 1, until Stirling's series holds. */
    double sum = 0;
    int steps = 16 - (int)k;
    for (int i = 0; i < steps; i++) {
        sum += (k + i) * gof_log1p(1 / (k + i)) - 1;
    }
    return sum + vec_factorial_excess_portable(k + steps);
}

double gof_log_gamma(double x)
{
    return gof_factorial_excess(x) + (x - 1) * gof_log(x) - x;
}

double gof_deviance(double k, double e)
{
    double difference = k - e;
    if (k == 0) {
        return e;
    }
    if (!(fabs(difference) < 0.25 * (k + e))) {
        double ratio = k / e;
        bool normal = ratio >= DBL_MIN && ratio <= DBL_MAX;
        return k * (normal ? gof_log(ratio) : gof_log(k) - gof_log(e)) - difference;
    }
    /* With v = (k - e) / (k + e), log(k / e) = 2 atanh v, whose first term joins k - e. */
    double v = difference / (k + e);
    double z = v * v;
    static const double coefficients[14] = {1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11,
                                            1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21,
                                            1.0 / 23, 1.0 / 25, 1.0 / 27, 1.0 / 29};
    double series = 0;
    for (int i = z < 0x1p-14 ? 3 : 13; i >= 0; i--) {
        series = z * (coefficients[i] + series);
    }
    return v * (difference + 2 * k * series);
}

double gof_log_poisson(double k, double mean)
{
    return -(gof_deviance(k, mean) + gof_factorial_excess(k));
}

double gof_log_binomial(double k, double n, double p, double q)
{
    double excess = gof_factorial_excess(k) + gof_factorial_excess(n - k) - gof_factorial_excess(n);
    return -(gof_deviance(k, n * p) + gof_deviance(n - k, n * q) + excess);
}

typedef struct beta_problem {
    double level, a, trials;
} beta_problem;

/* The Beta(a, b) distribution function at x is P(Binomial(a + b - 1, x) >= a),
 * which is summed over whichever tail falls away from a. */
static double beta_excess(void *state, double x, double *slope)
{
    const beta_problem *problem = state;
    double n = problem->trials;
    double k = problem->a;
    double odds = x / (1 - x);
    double term = gof_exp(gof_log_binomial(k, n, x, 1 - x));
    *slope = term * k / x;
    bool upward = k >= n * x;
    double sum = upward ? term : 0;
    while (term > sum * GOF_ROUNDOFF) {
        term *= upward ? (n - k) * odds / (k + 1) : k / ((n - k + 1) * odds);
        k += upward ? 1 : -1;
        sum += term;
    }
    return (upward ? sum : 1 - sum) - problem->level;
}

double gof_beta_quantile(double level, double a, double b)
{
    /* The smaller of x and 1 - x is solved for, to keep its relative accuracy. */
    bool mirrored = a > b;
    beta_problem problem = {mirrored ? 1 - level : level, GOF_MIN(a, b), a + b - 1};
    double mean = problem.a / (a + b);
    double spread = sqrt(mean * (1 - mean) / (a + b + 1));
    double guess = mean + (problem.level < 0.5 ? -2 : 2) * spread;
    guess = GOF_MIN(GOF_MAX(guess, mean / 32), (1 + mean) / 2);
    double x = gof_root_find(beta_excess, &problem, 0, 1, guess, spread * 1e-9);
    return mirrored ? 1 - x : x;
}
