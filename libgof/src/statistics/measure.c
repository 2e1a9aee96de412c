#include "statistics/measure.h"

#include "numerics/numerics.h"
#include "numerics/vector.h"

/* For each lane, sums over cells of (k - e)^2, (k - e)^2 / e, (sqrt k - sqrt e)^2 and the deviance.
 */
typedef struct measure_sums {
    double squares[GOF_MAX_LANES], pearson[GOF_MAX_LANES];
    double roots[GOF_MAX_LANES], deviance[GOF_MAX_LANES];
} GOF_ALIGNED measure_sums;

/* Where the root and the logarithm of a count come from. */
typedef enum measure_source { MEASURE_COMPUTED, MEASURE_PAIRS, MEASURE_SMALL } measure_source;

#define GOF_TEMPLATE "statistics/measure_kernel.h"
#include "numerics/instantiate.h"

gof_factor gof_factor_make(double value, double log_value)
{
    gof_factor factor = {value, 1 / value, sqrt(value), log_value};
    return factor;
}

gof_factor gof_factor_of(double value)
{
    return gof_factor_make(value, gof_log(value));
}

void gof_factors_complete(double *factors, int64_t count, int32_t lanes, int32_t kernels)
{
    GOF_DISPATCH(kernels, measure_complete_factors)(factors, count, lanes);
}

gof_status gof_count_tables_build(gof_count_tables *tables, double n, gof_context *context)
{
    tables->size = ((int64_t)n / 16 + 1) * 16;
    GOF_NEW(context, tables->pairs, 2 * tables->size);
    GOF_NEW(context, tables->excess, tables->size);
    for (int64_t k = 0; k < tables->size; k++) {
        tables->excess[k] = (double)k;
    }
    GOF_DISPATCH(context->kernels, measure_tabulate)(tables);
    for (int64_t k = 0; k < 16; k++) {
        tables->small_root[k] = tables->pairs[2 * k];
        tables->small_k_log_k[k] = tables->pairs[2 * k + 1];
    }
    return GOF_OK;
}

void gof_measure(const gof_statistics *statistics, const gof_batch *batch,
                 const gof_expectation *expectation, const gof_count_tables *tables, double *values)
{
    const int64_t lanes = batch->lanes;
    measure_sums sums;
    GOF_DISPATCH(batch->kernels, measure_start)(expectation, lanes, &sums);
    for (int32_t s = 0; s < expectation->count; s++) {
        const gof_segment *segment = &expectation->segments[s];
        for (int64_t first = 0; first < segment->cells; first += GOF_WATCHED_CELLS) {
            int64_t end = GOF_MIN(first + GOF_WATCHED_CELLS, segment->cells);
            if (gof_batch_stops(batch, end - first)) {
                return;
            }
            GOF_DISPATCH(batch->kernels, measure_cells)
            (segment, tables, first, end, lanes, &sums);
        }
    }
    for (int32_t s = 0; s < statistics->count && !gof_batch_stops(batch, batch->end - batch->begin);
         s++) {
        GOF_DISPATCH(batch->kernels, measure_finish)
        (&statistics->items[s], batch, expectation, tables, &sums, values + s * lanes);
    }
}

int32_t gof_count_hits(const double *values, int32_t count, double threshold, int32_t kernels)
{
    return GOF_DISPATCH(kernels, measure_hits)(values, count, threshold);
}
