/* The exact tail of ks. The cumulative count is a Markov chain with binomial steps.
 * Its distribution is carried from bin to bin inside the band where the gap is
 * below the threshold, and the P-value is the mass that leaves the band. */
#include "exact/line.h"
#include "exact/tail.h"
#include "numerics/numerics.h"

typedef struct gap_band {
    int64_t low, high; /* the cumulative counts through a bin that are not yet hits */
    double later;      /* the probability of the bins after it */
    int64_t first;     /* how many counts the bands before it hold, with the start */
} gap_band;

static void gap_bands_fill(const gof_tail *tail, gap_band *bands)
{
    gof_sum before = {0, 0};
    gof_sum after = {0, 0};
    for (int64_t j = 0; j < tail->bins; j++) {
        gof_sum_add(&before, tail->probability[j]);
        double expected = tail->n * gof_sum_value(&before);
        /* The whole part is set aside, so that the threshold keeps all its digits. */
        double whole = floor(expected);
        double low = whole + (floor((expected - whole) - tail->threshold) + 1);
        double high = whole - (floor((whole - expected) - tail->threshold) + 1);
        bands[j].low = (int64_t)GOF_MAX(low, 0);
        bands[j].high = (int64_t)GOF_MIN(high, tail->n);

        int64_t back = tail->bins - 1 - j;
        bands[back].later = gof_sum_value(&after);
        gof_sum_add(&after, tail->probability[back]);
    }
}

/* Carries `mass`, on the band before bin j, to `next`, on bin j's band. */
static gof_status gap_step(const gof_tail *tail, int64_t j, int64_t steps, const gap_band *from,
                           const gap_band *to, const double *mass, double *next, double *weights,
                           double *pvalue, gof_context *context)
{
    for (int64_t count = from->low; count <= from->high; count++) {
        double here = mass[count - from->low];
        GOF_TRY(gof_tail_advance(tail, from->first + count - from->low, steps, context));
        if (here == 0) {
            continue;
        }
        gof_line line = gof_line_binomial(tail->n - (double)count, tail->probability[j], to->later);
        int64_t low = GOF_MAX(to->low - count, 0);
        int64_t high = to->high - count;
        double outside = 0;
        GOF_TRY(gof_line_outside(&line, low, high, &outside, context));
        *pvalue += here * outside;
        if (low <= high) {
            gof_line_weights(&line, low, high, weights);
        }
        for (int64_t k = low; k <= high; k++) {
            next[count + k - to->low] += here * weights[k - low];
        }
    }
    return GOF_OK;
}

gof_status gof_tail_of_gap(const gof_tail *tail, double *pvalue, gof_context *context)
{
    /* Dvoretzky, Kiefer and Wolfowitz: P <= 2 exp(-2 gap^2 / n). */
    if (tail->threshold <= 0 ||
        2 * tail->threshold * tail->threshold / tail->n > GOF_TAIL_UNDERFLOW) {
        *pvalue = tail->threshold <= 0 ? 1 : 0;
        return GOF_OK;
    }
    gap_band *bands = NULL;
    GOF_NEW(context, bands, tail->bins);
    gap_bands_fill(tail, bands);

    /* The last bin brings the count to n, where there is no gap. */
    int64_t widest = 1;
    int64_t states = 1;
    int64_t steps = 0;
    double cost = 0;
    for (int64_t j = 0; j < tail->bins - 1; j++) {
        int64_t width = GOF_MAX(bands[j].high - bands[j].low + 1, 0);
        double left = tail->n * (tail->probability[j] + bands[j].later);
        cost += (double)states *
                (4 * (double)width + gof_line_cost(left, tail->probability[j], bands[j].later));
        steps += states;
        bands[j].first = steps;
        states = width;
        widest = GOF_MAX(widest, width);
    }
    if (cost > GOF_TAIL_LIMIT) {
        return gof_tail_refuse(tail, context);
    }
    if (cost > GOF_TAIL_QUICK && !tail->patient) {
        *pvalue = NAN;
        return GOF_OK;
    }

    double *work = NULL;
    GOF_NEW(context, work, 3 * widest);
    const gap_band start = {0, 0, 1, 0};
    work[0] = 1;
    *pvalue = 0;
    for (int64_t j = 0; j < tail->bins - 1; j++) {
        double *next = work + (j + 1) % 2 * widest;
        memset(next, 0, (size_t)widest * sizeof *next);
        GOF_TRY(gap_step(tail, j, steps, j == 0 ? &start : &bands[j - 1], &bands[j],
                         work + j % 2 * widest, next, work + 2 * widest, pvalue, context));
    }
    return GOF_OK;
}
