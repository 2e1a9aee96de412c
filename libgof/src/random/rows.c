/* A table whose rows are independent multinomial samples. */
#include "random/sampler.h"

/* Past these sizes, tables for every row would take too much memory. */
#define ROWS_MOST_CELLS 65536
#define ROWS_MOST_ENTRIES 2e6

typedef struct rows_sampler {
    gof_sampler sampler;
    int64_t rows, columns;
    gof_sampler **samplers; /* NULL for an empty row */
} rows_sampler;

static void rows_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                      gof_batch *batch)
{
    const rows_sampler *own = (const rows_sampler *)sampler;
    for (int64_t i = 0; i < own->rows && !gof_batch_stops(batch, 1); i++) {
        gof_batch row = *batch;
        row.counts = gof_batch_row(batch, i * own->columns);
        row.begin = 0;
        row.cells = row.end = own->columns;
        if (own->samplers[i] != NULL) {
            own->samplers[i]->draw(own->samplers[i], tabled, rng, scratch, &row);
        }
    }
    batch->begin = 0;
    batch->end = batch->cells;
}

static gof_status rows_tabulate(gof_sampler *sampler, gof_context *context)
{
    const rows_sampler *own = (const rows_sampler *)sampler;
    double entries = 0;
    for (int64_t i = 0; i < own->rows && entries < ROWS_MOST_ENTRIES; i++) {
        gof_sampler *row = own->samplers[i];
        if (row != NULL && row->tabulate != NULL) {
            entries += row->warmup * (double)own->columns;
            GOF_TRY(row->tabulate(row, context));
        }
    }
    return GOF_OK;
}

gof_status gof_sampler_rows(const double *p, int64_t rows, int64_t columns, const double *sizes,
                            gof_sampler **out, gof_context *context)
{
    rows_sampler *own = NULL;
    GOF_NEW(context, own, 1);
    own->samplers = gof_context_allocate(context, rows, sizeof(gof_sampler *));
    if (own->samplers == NULL) {
        return gof_fail_memory(context->error);
    }
    own->rows = rows;
    own->columns = columns;
    for (int64_t i = 0; i < rows; i++) {
        if (sizes[i] > 0) {
            gof_sampler **row = &own->samplers[i];
            GOF_TRY((rows * columns <= ROWS_MOST_CELLS
                         ? gof_sampler_multinomial
                         : gof_sampler_chain)(p + i * columns, columns, sizes[i], row, context));
            own->sampler.warmup = GOF_MAX(own->sampler.warmup, (*row)->warmup);
            own->sampler.wide = own->sampler.wide || (*row)->wide;
            own->sampler.scratch_per_lane =
                GOF_MAX(own->sampler.scratch_per_lane, (*row)->scratch_per_lane);
            GOF_TRY(gof_context_advance(context, 0));
        }
    }
    own->sampler.draw = rows_draw;
    own->sampler.tabulate = rows_tabulate;
    *out = &own->sampler;
    return GOF_OK;
}
