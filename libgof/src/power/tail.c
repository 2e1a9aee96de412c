#include "power/tail.h"

#include "numerics/numerics.h"

static void tail_push(gof_null_tail *tail, double value)
{
    double *heap = tail->values;
    int64_t at = tail->size++;
    for (; at > 0 && value < heap[(at - 1) / 2]; at = (at - 1) / 2) {
        heap[at] = heap[(at - 1) / 2];
    }
    heap[at] = value;
}

static void tail_replace_least(gof_null_tail *tail, double value)
{
    double *heap = tail->values;
    int64_t at = 0;
    for (int64_t child = 1; child < tail->size; child = 2 * at + 1) {
        child += child + 1 < tail->size && heap[child + 1] < heap[child];
        if (value <= heap[child]) {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = value;
}

gof_status gof_null_tail_add(gof_null_tail *tail, const double *values, int64_t count,
                             gof_context *context)
{
    for (int64_t i = 0; i < count; i++) {
        if (tail->size < tail->capacity) {
            tail_push(tail, values[i]);
        } else if (values[i] > tail->values[0]) {
            tail_replace_least(tail, values[i]);
        }
        if (i % 4096 == 0) {
            GOF_TRY(gof_context_advance(context, 0));
        }
    }
    return GOF_OK;
}

/* The rank of a cutoff, from the largest value as 1, which may lie outside the
 * sample. Cutoffs reach at least 4 standard deviations of the critical rank. */
static int64_t tail_rank(int32_t cutoff, int64_t allowed, int64_t simulations)
{
    double critical = (double)allowed + 1;
    double deviation = sqrt(critical * (1 - critical / ((double)simulations + 1)));
    int64_t step = (int64_t)(4 * deviation / GOF_CRITICAL) + 1;
    return allowed + 1 + (GOF_CRITICAL - cutoff) * step;
}

int64_t gof_null_tail_capacity(int64_t allowed, int64_t simulations)
{
    return GOF_MIN(tail_rank(0, allowed, simulations), simulations);
}

void gof_null_tail_cutoffs(gof_null_tail *tail, int64_t allowed, int64_t simulations,
                           double cutoffs[GOF_CUTOFFS])
{
    for (int32_t i = 0; i < GOF_CUTOFFS; i++) {
        int64_t rank = GOF_MAX(tail_rank(i, allowed, simulations), 1);
        while (tail->size > rank) {
            tail->size--;
            tail_replace_least(tail, tail->values[tail->size]);
        }
        cutoffs[i] = tail->values[0];
    }
}

/* This is the bootstrap, with no resampling. If N values were drawn again from the
 * N simulated, the (h + 1)-th largest would be the one of rank about u N, where u
 * is Beta(h + 1, N - h). No density is estimated, so ties need no special care. */
double gof_null_tail_variance(const double power[GOF_CUTOFFS], int64_t allowed, int64_t simulations)
{
    double total = 0, sum = 0, squares = 0;
    for (int32_t i = 0; i < GOF_CUTOFFS; i++) {
        int64_t rank = tail_rank(i, allowed, simulations);
        if (rank >= 1 && rank <= simulations) {
            double u = ((double)rank - 0.5) / (double)simulations;
            double weight =
                gof_exp(gof_log_binomial((double)allowed, (double)simulations - 1, u, 1 - u));
            double change = power[i] - power[GOF_CRITICAL];
            total += weight;
            sum += weight * change;
            squares += weight * change * change;
        }
    }
    double mean = sum / total;
    return GOF_MAX(squares / total - mean * mean, 0);
}
