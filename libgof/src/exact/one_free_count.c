#include "exact/one_free_count.h"

#include "numerics/numerics.h"
#include "numerics/vector.h"

/* Terms that are added between two checks for an interrupt. */
#define LINE_STRETCH 65536
/* Over so many steps, probabilities that differ by this share are far from tying. */
#define LINE_SHORT 2048
#define LINE_DISTINCT 1e-9

/* A walk away from the mode. `term` is f(k) over f at its start. */
typedef struct line_walker {
    double k, direction, term;
    int64_t left;
} line_walker;

#define GOF_TEMPLATE "exact/line_kernel.h"
#include "numerics/instantiate.h"

gof_line gof_line_binomial(double n, double success, double failure)
{
    double p = success / (success + failure);
    double q = failure / (success + failure);
    gof_line line = {.cells = 2, .base = {0, n}, .step = {1, -1}, .expected = {n * p, n * q}};
    line.last = n;
    line.mode = GOF_MIN(floor((n + 1) * p), n);
    line.a = n;
    line.b = p;
    line.d = q;
    line.excess = gof_factorial_excess(n);
    return line;
}

/* The ratio (a - k)(b - k) / ((k + 1)(rest + k + 1)), which is at least 1 below the mode. */
static void line_set_ratio(gof_line *line, double a, double b, double rest)
{
    line->a = a;
    line->b = b;
    line->d = rest + 1;
    line->slope = 1;
    line->mode = GOF_MIN(floor((a + 1) * (b + 1) / (a + b + rest + 2)), line->last);
}

gof_line gof_line_margins(double n, double row, double column)
{
    gof_line line = {.cells = 4,
                     .base = {0, row, column, n - row - column},
                     .step = {1, -1, -1, 1},
                     .expected = {row * column / n, row * (n - column) / n, (n - row) * column / n,
                                  (n - row) * (n - column) / n}};
    line.last = GOF_MIN(row, column);
    line_set_ratio(&line, row, column, n - row - column);
    line.excess = gof_factorial_excess(row) + gof_factorial_excess(n - row) +
                  gof_factorial_excess(column) + gof_factorial_excess(n - column) -
                  gof_factorial_excess(n);
    return line;
}

/* Levene's distribution: the multinomial probability of the genotypes, over the
 * binomial probability of the allele counts. */
gof_line gof_line_alleles(double n, double copies)
{
    double others = 2 * n - copies;
    gof_line line = {.cells = 3,
                     .base = {0, copies, n - copies},
                     .step = {1, -2, 1},
                     .expected = {copies * copies / (4 * n), copies * others / (2 * n),
                                  others * others / (4 * n)}};
    line.last = floor(copies / 2);
    line_set_ratio(&line, copies / 2, (copies - 1) / 2, n - copies);
    line.excess = gof_factorial_excess(n) + gof_factorial_excess(copies) +
                  gof_factorial_excess(others) - gof_factorial_excess(2 * n);
    return line;
}

static double line_probability(const gof_line *line, double k)
{
    double log_f = line->excess;
    for (int32_t i = 0; i < line->cells; i++) {
        double count = line->base[i] + line->step[i] * k;
        log_f -= gof_deviance(count, line->expected[i]) + gof_factorial_excess(count);
    }
    return gof_exp(log_f);
}

/* Where f is largest in [low, high]. */
static int64_t line_peak(const gof_line *line, int64_t low, int64_t high)
{
    int64_t mode = (int64_t)line->mode;
    return mode < low ? low : GOF_MIN(mode, high);
}

void gof_line_weights(const gof_line *line, int64_t low, int64_t high, double *weights)
{
    int64_t peak = line_peak(line, low, high);
    weights[peak - low] = line_probability(line, (double)peak);
    /* A subnormal weight would never reach 0, and is slow to compute with. */
    for (int64_t k = peak; k < high; k++) {
        double weight = weights[k - low] * line_ratio_portable(line, (double)k, 1);
        weights[k + 1 - low] = weight < DBL_MIN ? 0 : weight;
    }
    for (int64_t k = peak; k > low; k--) {
        double weight = weights[k - low] * line_ratio_portable(line, (double)k, -1);
        weights[k - 1 - low] = weight < DBL_MIN ? 0 : weight;
    }
}

/* Adds f(k) / f(start) to `sum`, for k past `start` as far as `end`. */
static gof_status line_walk(const gof_line *line, int64_t start, int64_t end, double *sum,
                            gof_context *context)
{
    line_walker walker = {.k = (double)start,
                          .direction = end > start ? 1 : -1,
                          .term = 1,
                          .left = end > start ? end - start : start - end};
    while (walker.left > 0) {
        *sum += GOF_DISPATCH(context->kernels, line_stretch)(
            line, &walker, GOF_MIN(walker.left, LINE_STRETCH), GOF_ROUNDOFF * *sum);
        if (walker.left > 0) {
            GOF_TRY(gof_context_advance(context, 0));
        }
    }
    return GOF_OK;
}

/* Adds the probability of [low, high], which may be empty, to `mass`. */
static gof_status line_add_mass(const gof_line *line, int64_t low, int64_t high, double *mass,
                                gof_context *context)
{
    if (low > high) {
        return GOF_OK;
    }
    int64_t peak = line_peak(line, low, high);
    double scale = line_probability(line, (double)peak);
    double sum = 1;
    if (scale > 0) {
        GOF_TRY(line_walk(line, peak, high, &sum, context));
        GOF_TRY(line_walk(line, peak, low, &sum, context));
    }
    *mass += scale * sum;
    return GOF_OK;
}

gof_status gof_line_outside(const gof_line *line, int64_t low, int64_t high, double *mass,
                            gof_context *context)
{
    if (low > high) {
        *mass = 1;
        return GOF_OK;
    }
    *mass = 0;
    GOF_TRY(line_add_mass(line, 0, low - 1, mass, context));
    return line_add_mass(line, high + 1, (int64_t)line->last, mass, context);
}

/* Each tail takes up to 9 standard deviations of terms. */
double gof_line_cost(double n, double success, double failure)
{
    double total = success + failure;
    return 500 + 50 * sqrt(n * (success / total) * (failure / total));
}

double gof_line_statistic(const gof_line *line, const gof_statistic *statistic, double k)
{
    double gap = k - line->expected[0];
    const gof_statistic_class *type = statistic->type;
    if (type->combination == GOF_COMBINE_GAP) {
        return fabs(gap);
    }
    double raw = 0;
    for (int32_t i = 0; i < line->cells; i++) {
        double e = line->expected[i];
        double count = line->base[i] + line->step[i] * k;
        double term = type->absolute ? gof_statistic_term(statistic, line->step[i] * gap, 0, 0)
                                     : gof_statistic_term(statistic, count, e,
                                                          e < GOF_TINY_EXPECTED ? gof_log(e) : 0);
        raw = type->combination == GOF_COMBINE_MAX ? GOF_MAX(raw, term) : raw + term;
    }
    return raw;
}

bool gof_line_likelier(const gof_line *line, double k, bool with_k, int64_t *low, int64_t *high)
{
    const double direction = k < line->mode ? 1 : -1;
    const double end = k < line->mode ? line->last : 0;
    double weight = 1;
    double edge = k;
    for (int32_t steps = 0; edge != end; steps++) {
        weight *= line_ratio_portable(line, edge, direction);
        if (steps == LINE_SHORT || weight > 1e200 || fabs(weight - 1) < LINE_DISTINCT) {
            return false;
        }
        if (weight < 1) {
            break;
        }
        edge += direction;
    }
    const double start = with_k ? k : k + direction;
    *low = (int64_t)GOF_MIN(start, edge);
    *high = (int64_t)GOF_MAX(start, edge);
    return edge != k;
}

/* The last table below the threshold, going from one that is toward one that is not, or that is
 * just outside the support. Steps double from `guess` until they pass it, and then halve. */
static int64_t line_edge(const gof_line *line, const gof_statistic *statistic, double threshold,
                         int64_t inside, int64_t outside, int64_t guess)
{
    const int64_t direction = outside > inside ? 1 : -1;
    for (int64_t step = 1; (outside - inside) * direction > 1;) {
        if ((guess - inside) * direction <= 0 || (outside - guess) * direction <= 0) {
            guess = inside + (outside - inside) / 2;
        }
        const bool below = gof_line_statistic(line, statistic, (double)guess) < threshold;
        *(below ? &inside : &outside) = guess;
        guess += (below ? step : -step) * direction;
        step = GOF_MIN(2 * step, GOF_MAX_COUNT);
    }
    return inside;
}

/* Every statistic is convex in k and least within 2 of the mode, so the tables that fall short of
 * the threshold are an interval that reaches there. */
gof_status gof_line_pvalue(const gof_line *line, const gof_statistic *statistic, double threshold,
                           double observed, double *pvalue, gof_context *context)
{
    static const int64_t offsets[] = {0, 1, -1, 2, -2};
    const int64_t last = (int64_t)line->last;
    const int64_t reach = (int64_t)GOF_MAX(fabs(observed - line->mode), 1);
    for (int32_t i = 0; i < 5; i++) {
        const int64_t mode = (int64_t)line->mode;
        const int64_t k = mode + offsets[i];
        if (k >= 0 && k <= last && gof_line_statistic(line, statistic, (double)k) < threshold) {
            const int64_t low = line_edge(line, statistic, threshold, k, -1, mode - reach);
            const int64_t high = line_edge(line, statistic, threshold, k, last + 1, mode + reach);
            return gof_line_outside(line, low, high, pvalue, context);
        }
    }
    *pvalue = 1;
    return GOF_OK;
}
