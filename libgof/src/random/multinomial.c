/* Chooses a multinomial sampler from the problem alone, and joins samplers into rows. */
#include "random/sampler.h"

#include "numerics/numerics.h"
#include "random/law.h"

/* Rough nanoseconds for each step of the methods. They are part of the stream. */
#define COST_DRAW 2.5
#define COST_POISSON 1.5
#define COST_TABLED_LINK 4.0
#define COST_DIRECT_LINK 15.0
#define MOST_TABLED_LINKS 400
#define MOST_POISSON_ENTRIES 4e6

gof_status gof_sampler_multinomial(const double *p, int64_t cells, double n, gof_sampler **out,
                                   gof_context *context)
{
    double scale = n / gof_sum_array(p, cells);
    double links = -1; /* that a batch goes through; the last is free */
    double heavy = 0;
    double light = 0;
    double entries = 0;
    double previous = 0;
    for (int64_t j = 0; j < cells; j++) {
        double mean = p[j] * scale;
        links += GOF_MIN(64 * mean, 1);
        if (mean < GOF_LIGHT_MEAN) {
            light += mean;
        } else {
            heavy++;
            entries += p[j] == previous ? 0 : 1.5 * gof_law_width(mean);
            previous = p[j];
        }
    }
    /* Where the tail is long, the chain runs on to the last draw of any lane. */
    links = GOF_MAX(links, GOF_MIN(64 * light, 1) * (double)cells / 4);
    double tabled = GOF_MIN(links, MOST_TABLED_LINKS);
    double by_chain = tabled * COST_TABLED_LINK + (links - tabled) * COST_DIRECT_LINK;
    double by_draws = n * COST_DRAW;
    double by_poisson = heavy * COST_POISSON + (light + 3 * sqrt(n) + 8) * COST_DRAW;
    if (entries <= MOST_POISSON_ENTRIES && by_poisson < GOF_MIN(by_chain, by_draws) &&
        n > (double)cells / 8) {
        return gof_sampler_poissonized(p, cells, n, out, context);
    }
    if (by_draws < by_chain) {
        return gof_sampler_draws(p, cells, n, out, context);
    }
    return gof_sampler_chain(p, cells, n, out, context);
}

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
    for (int64_t i = 0; i < own->rows; i++) {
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
