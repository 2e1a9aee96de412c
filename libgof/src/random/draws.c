/* A multinomial table as n single draws, for n that is small beside the cells. */
#include "random/draws.h"

#include "random/sampler.h"

gof_status gof_urn_init(gof_urn *urn, const double *p, int64_t cells, gof_context *context)
{
    int64_t outcomes = 0;
    for (int64_t j = 0; j < cells; j++) {
        outcomes += p[j] > 0;
    }
    GOF_TRY(gof_alias_allocate(&urn->alias, outcomes, 1, context));
    urn->cells = NULL;
    if (outcomes < cells) {
        GOF_NEW(context, urn->cells, outcomes);
    }
    for (int64_t j = 0, i = 0; j < cells; j++) {
        if (p[j] > 0) {
            if (urn->cells != NULL) {
                urn->cells[i] = (int32_t)j;
            }
            urn->alias.remainders[i++] = p[j];
        }
        GOF_TRY(gof_context_poll(context, j));
    }
    return gof_alias_build(&urn->alias, 0, context);
}

/* `count` is a multiple of 8, and at most GOF_MAX_LANES. */
static void urn_draw(const gof_urn *urn, int32_t count, gof_rng *rng, int32_t *cells)
{
    memset(cells, 0, (size_t)count * sizeof *cells);
    gof_alias_add(&urn->alias, NULL, count, rng, cells);
    for (int32_t i = 0; urn->cells != NULL && i < count; i++) {
        cells[i] = urn->cells[cells[i]];
    }
}

/* What a row of draws counts for, towards a check for cancellation. In a long table each may be
 * the first to touch its page. */
static int64_t draws_work(const gof_batch *batch)
{
    return 1 + batch->cells / 16384;
}

void gof_urn_add(const gof_urn *urn, int64_t count, int32_t lane, gof_rng *rng, gof_batch *batch)
{
    int32_t cells[GOF_MAX_LANES];
    double *counts = batch->counts + lane;
    const int64_t lanes = batch->lanes;
    int64_t begin = batch->begin;
    int64_t last = batch->end - 1;
    for (; count > 0 && !gof_batch_stops(batch, 16 * draws_work(batch)); count -= GOF_MAX_LANES) {
        int32_t some = (int32_t)GOF_MIN(count, GOF_MAX_LANES);
        urn_draw(urn, (some + 7) / 8 * 8, rng, cells);
        for (int32_t i = 0; i < some; i++) {
            counts[cells[i] * lanes] += 1;
            begin = GOF_MIN(begin, cells[i]);
            last = GOF_MAX(last, cells[i]);
        }
    }
    batch->begin = begin;
    batch->end = last + 1;
}

typedef struct draws_sampler {
    gof_sampler sampler;
    int64_t n;
    gof_urn urn;
} draws_sampler;

static void draws_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                       gof_batch *batch)
{
    (void)tabled;
    const draws_sampler *draws = (const draws_sampler *)sampler;
    const int32_t lanes = batch->lanes;
    if (batch->draws != NULL) {
        for (int64_t i = 0; i < draws->n && !gof_batch_stops(batch, 1); i++) {
            urn_draw(&draws->urn, lanes, rng, batch->draws + i * lanes);
        }
        return;
    }
    gof_batch_clear(batch);
    int32_t *cells = scratch;
    int64_t begin = batch->cells;
    int64_t last = 0;
    for (int64_t i = 0; i < draws->n && !gof_batch_stops(batch, draws_work(batch)); i++) {
        urn_draw(&draws->urn, lanes, rng, cells);
        for (int32_t lane = 0; lane < lanes; lane++) {
            batch->counts[(int64_t)cells[lane] * lanes + lane] += 1;
            begin = GOF_MIN(begin, cells[lane]);
            last = GOF_MAX(last, cells[lane]);
        }
    }
    batch->begin = begin;
    batch->end = last + 1;
}

gof_status gof_sampler_draws(const double *p, int64_t cells, double n, gof_sampler **out,
                             gof_context *context)
{
    draws_sampler *draws = NULL;
    GOF_NEW(context, draws, 1);
    draws->n = (int64_t)n;
    draws->sampler.draw = draws_draw;
    draws->sampler.scratch_per_lane = sizeof(int32_t);
    *out = &draws->sampler;
    return gof_urn_init(&draws->urn, p, cells, context);
}
