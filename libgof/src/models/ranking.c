/* Small counts, which are most of a long table, are sorted by a histogram, and the
 * rest by a network of exchanges that is the same in every lane. */
#include "models/ranking.h"

#include "numerics/vector.h"

#define GOF_TEMPLATE "models/ranking_kernel.h"
#include "numerics/instantiate.h"

/* Counts below this go in the histogram. A short table is quicker without one. */
static int64_t ranking_limit(int64_t cells)
{
    return cells < 128 ? 0 : cells / 16;
}

int64_t gof_ranking_scratch(int64_t cells)
{
    return ranking_limit(cells) * (int64_t)sizeof(int32_t);
}

/* Batcher's merge exchange. */
static gof_status ranking_network(gof_batch *batch, int64_t rows, gof_context *context)
{
    int64_t top = 1;
    while (2 * top < rows) {
        top *= 2;
    }
    for (int64_t bit = top; bit > 0; bit /= 2) {
        GOF_DISPATCH(batch->kernels, ranking_exchange)
        (batch->counts, rows, batch->lanes, bit, 0, bit);
        for (int64_t reach = top; reach > bit; reach /= 2) {
            GOF_DISPATCH(batch->kernels, ranking_exchange)
            (batch->counts, rows, batch->lanes, bit, bit, reach - bit);
            if (rows > 4096) {
                GOF_TRY(gof_context_advance(context, 0));
            }
        }
    }
    return GOF_OK;
}

/* Writes each small count at the end of its run, and empties the histogram. */
static void ranking_mark(gof_batch *batch, int64_t limit, int32_t *histogram, int64_t *filled)
{
    const int64_t lanes = batch->lanes;
    for (int64_t k = limit - 1; k > 0; k--) {
        for (int64_t lane = 0; lane < lanes; lane++) {
            if (histogram[k * lanes + lane] > 0) {
                filled[lane] += histogram[k * lanes + lane];
                gof_batch_row(batch, filled[lane] - 1)[lane] = (double)k;
            }
        }
    }
    memset(histogram, 0, (size_t)(limit * lanes) * sizeof *histogram);
}

static int64_t ranking_longest(const int64_t *filled, int32_t lanes)
{
    int64_t longest = 0;
    for (int32_t lane = 0; lane < lanes; lane++) {
        longest = GOF_MAX(longest, filled[lane]);
    }
    return longest;
}

static bool ranking_is_empty(const double *row, int32_t lanes)
{
    for (int32_t lane = 0; lane < lanes; lane++) {
        if (row[lane] > 0) {
            return false;
        }
    }
    return true;
}

gof_status gof_ranking_sort(gof_batch *batch, void *scratch, gof_context *context)
{
    const int64_t limit = ranking_limit(batch->cells);
    if (limit == 0) {
        GOF_TRY(ranking_network(batch, batch->end, context));
        while (ranking_is_empty(gof_batch_row(batch, batch->end - 1), batch->lanes)) {
            batch->end--;
        }
    } else {
        int64_t filled[GOF_MAX_LANES] = {0};
        GOF_DISPATCH(batch->kernels, ranking_gather)(batch, limit, scratch, filled);
        GOF_TRY(ranking_network(batch, ranking_longest(filled, batch->lanes), context));
        ranking_mark(batch, limit, scratch, filled);
        batch->end = ranking_longest(filled, batch->lanes);
        GOF_DISPATCH(batch->kernels, ranking_fill)(batch->counts, batch->end, batch->lanes);
    }
    batch->begin = 0;
    return GOF_OK;
}
