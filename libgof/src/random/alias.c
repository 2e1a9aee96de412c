#include "random/alias.h"

#include "numerics/numerics.h"
#include "random/batch.h"
#include "random/words.h"

int32_t gof_alias_bits(int64_t outcomes)
{
    int32_t bits = 1;
    while ((INT64_C(1) << bits) < outcomes) {
        bits++;
    }
    return bits;
}

gof_status gof_alias_allocate(gof_alias *alias, int64_t outcomes, int64_t tables,
                              gof_context *context)
{
    alias->bits = gof_alias_bits(outcomes);
    GOF_NEW(context, alias->entries, tables << alias->bits);
    GOF_NEW(context, alias->remainders, tables << alias->bits);
    return GOF_OK;
}

static uint32_t alias_next_large(const double *weights, uint32_t from, uint32_t size)
{
    while (from < size && weights[from] < 1) {
        from++;
    }
    return from;
}

/* Weights are scaled to a mean of 1. Each column below 1 is then topped up from
 * one above, which in its turn is topped up once it falls below. */
gof_status gof_alias_build(const gof_alias *alias, int64_t table, gof_context *context)
{
    const uint32_t size = UINT32_C(1) << alias->bits;
    const double resolution = 0x1p32 / size;
    uint32_t *entries = alias->entries + (table << alias->bits);
    double *weights = alias->remainders + (table << alias->bits);
    double scale = size / gof_sum_array(weights, size);
    for (uint32_t i = 0; i < size; i++) {
        weights[i] *= scale;
        entries[i] = i; /* a column that is its own alias is full */
        GOF_TRY(gof_context_poll(context, i));
    }
    uint32_t large = alias_next_large(weights, 0, size);
    gof_sum left = {large < size ? weights[large] : 0, 0};
    for (uint32_t next = 0; next < size; next++) {
        uint32_t small = next;
        while (large < size && small <= next && weights[small] < 1) {
            gof_sum_add(&left, weights[small]);
            left.high -= 1;
            double threshold = weights[small] * resolution;
            uint32_t whole = (uint32_t)threshold;
            entries[small] = whole << alias->bits | large;
            weights[small] = threshold - whole;
            if (left.high + left.low >= 1) {
                break;
            }
            small = large;
            weights[small] = GOF_MAX(left.high + left.low, 0);
            large = alias_next_large(weights, large + 1, size);
            left = (gof_sum){large < size ? weights[large] : 0, 0};
        }
        GOF_TRY(gof_context_poll(context, next));
    }
    return GOF_OK;
}

/* Corrects `sums` in each lane whose word tied with its entry, in order. `at` holds the
 * entries' places, or is NULL for a single table. */
static void alias_settle(const gof_alias *alias, const uint32_t *at, const uint32_t *words,
                         int32_t count, gof_rng *rng, int32_t *sums)
{
    const uint32_t mask = (UINT32_C(1) << alias->bits) - 1;
    uint32_t kept[GOF_MAX_LANES]; /* a tie uses the generator again */
    memcpy(kept, words, (size_t)count * sizeof *kept);
    for (int32_t i = 0; i < count; i++) {
        uint32_t place = at != NULL ? at[i] : kept[i] & mask;
        uint32_t entry = alias->entries[place];
        if ((kept[i] ^ entry) <= mask) {
            sums[i] += (int32_t)gof_alias_draw(alias, place >> alias->bits, kept[i], rng) -
                       (int32_t)(GOF_MIN(kept[i], entry) & mask);
        }
    }
}

static void alias_settle_row(const gof_alias *alias, const uint32_t *words, int32_t lanes,
                             gof_rng *rng, double *row, double *totals)
{
    int32_t changes[GOF_MAX_LANES] = {0};
    alias_settle(alias, NULL, words, lanes, rng, changes);
    for (int32_t lane = 0; lane < lanes; lane++) {
        row[lane] += changes[lane];
        totals[lane] += changes[lane];
    }
}

#define GOF_TEMPLATE "random/alias_kernel.h"
#include "numerics/instantiate.h"

void gof_alias_add_digit(const gof_alias_digit *digit, const int32_t *keys, int32_t count,
                         gof_rng *rng, int32_t *sums)
{
    const int32_t kernels = gof_words_kernels(rng->kernels, count);
    GOF_DISPATCH(kernels, alias_add)(digit, keys, count, rng, sums);
}

void gof_alias_add(const gof_alias *alias, const int32_t *tables, int32_t count, gof_rng *rng,
                   int32_t *sums)
{
    gof_alias_digit whole_key = {*alias, 0, INT32_MAX, 0};
    gof_alias_add_digit(&whole_key, tables, count, rng, sums);
}

void gof_alias_fill_rows(const gof_alias_row *rows, int64_t count, int32_t lanes, gof_rng *rng,
                         double *counts, double *totals)
{
    const int32_t kernels = gof_words_kernels(rng->kernels, lanes);
    GOF_DISPATCH(kernels, alias_rows)(rows, count, lanes, rng, counts, totals);
}
