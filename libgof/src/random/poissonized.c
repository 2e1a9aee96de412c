/* A multinomial table from independent Poisson counts, for many cells.
 *
 * Given their total, Poisson counts with means in proportion to p are multinomial.
 * They aim a little short of n, a table that overshoots is drawn again, and single
 * draws make up the rest, so the result is exactly Multinomial(n, p). Cells with a
 * small mean share one Poisson count, which single draws then spread among them. */
#include "random/sampler.h"

#include "numerics/numerics.h"
#include "random/draws.h"
#include "random/law.h"

/* Rough nanoseconds for a Poisson count in a batch, and for a single draw or a count on its own. */
#define POISSONIZED_COUNT_COST 1.2
#define POISSONIZED_SINGLE_COST 6.0

double gof_poissonized_cost(double n, double heavy, double light, double *shortfall)
{
    /* For a normal total: the shortfall, the draws that then make up the rest, both in standard
     * deviations, and the tables that overshoot. */
    static const double choices[][3] = {{0, 0.8, 1},      {1, 1.29, 0.19},     {1.5, 1.64, 0.072},
                                        {2, 2.06, 0.023}, {2.5, 2.52, 0.0062}, {3, 3, 0.00135}};
    double least = INFINITY;
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        double singles = choices[i][1] * sqrt(n) + choices[i][2] * heavy;
        if (singles < least) {
            least = singles;
            *shortfall = choices[i][0];
        }
    }
    return heavy * POISSONIZED_COUNT_COST + (least + light + 12) * POISSONIZED_SINGLE_COST;
}

typedef struct poissonized_sampler {
    gof_sampler sampler;
    double n;
    int64_t count;
    gof_alias_row *rows; /* for the cells that have a count of their own, in order */
    bool has_light;
    gof_alias_row light_total;
    gof_urn light, all;
} poissonized_sampler;

static double poissonized_draw_one(const gof_alias_row *row, gof_rng *rng)
{
    return row->low + (int32_t)gof_alias_draw(&row->alias, 0, *gof_rng_words(rng, 1), rng);
}

static double poissonized_redraw(const poissonized_sampler *own, int32_t lane, gof_rng *rng,
                                 gof_batch *batch)
{
    double total = 0;
    for (int64_t r = 0; r < own->count; r++) {
        double k = poissonized_draw_one(&own->rows[r], rng);
        gof_batch_row(batch, own->rows[r].cell)[lane] = k;
        total += k;
    }
    return total;
}

static void poissonized_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                             gof_batch *batch)
{
    (void)tabled;
    const poissonized_sampler *own = (const poissonized_sampler *)sampler;
    double *totals = scratch;
    int64_t begin = own->count > 0 ? own->rows[0].cell : batch->cells;
    int64_t end = own->count > 0 ? own->rows[own->count - 1].cell + 1 : 0;
    /* Rows that are about to be written need no clearing. */
    if (end - begin == own->count && begin <= batch->begin) {
        batch->begin = end;
    }
    gof_batch_clear(batch);
    batch->begin = begin;
    batch->end = end;
    memset(totals, 0, (size_t)batch->lanes * sizeof *totals);
    for (int64_t r = 0; r < own->count; r += GOF_WATCHED_CELLS) {
        int64_t count = GOF_MIN(own->count - r, GOF_WATCHED_CELLS);
        gof_alias_fill_rows(own->rows + r, count, batch->lanes, rng, batch->counts, totals);
        if (gof_batch_stops(batch, count)) {
            return;
        }
    }
    for (int32_t lane = 0; lane < batch->lanes; lane++) {
        double light = own->has_light ? poissonized_draw_one(&own->light_total, rng) : 0;
        while (totals[lane] + light > own->n) {
            totals[lane] = poissonized_redraw(own, lane, rng, batch);
            light = own->has_light ? poissonized_draw_one(&own->light_total, rng) : 0;
        }
        gof_urn_add(&own->light, (int64_t)light, lane, rng, batch);
        gof_urn_add(&own->all, (int64_t)(own->n - totals[lane] - light), lane, rng, batch);
    }
}

/* Sizes a row's table, and returns its entries. */
static int64_t poissonized_plan(gof_alias_row *row, double mean)
{
    gof_law law = gof_law_poisson(mean);
    double low = 0;
    double high = 0;
    gof_law_range(&law, &low, &high);
    row->low = (int32_t)low;
    row->alias.bits = gof_alias_bits((int64_t)(high - low) + 1);
    return INT64_C(1) << row->alias.bits;
}

/* Builds a row's table at the start of `pool`, and moves that on. */
static void poissonized_build(gof_alias_row *row, double mean, gof_alias *pool)
{
    gof_law law = gof_law_poisson(mean);
    row->alias.entries = pool->entries;
    row->alias.remainders = pool->remainders;
    gof_law_weigh(&law, row->low, row->alias.remainders);
    gof_alias_build(&row->alias, 0);
    pool->entries += INT64_C(1) << row->alias.bits;
    pool->remainders += INT64_C(1) << row->alias.bits;
}

/* The tables lie end to end, in the order of their use. Equal neighbours share one. */
static gof_status poissonized_tabulate(poissonized_sampler *own, const double *p, double rate,
                                       double light, gof_context *context)
{
    gof_alias_row *rows = own->rows;
    int64_t entries = own->has_light ? poissonized_plan(&own->light_total, rate * light) : 0;
    for (int64_t r = 0; r < own->count; r++) {
        if (r == 0 || p[rows[r].cell] != p[rows[r - 1].cell]) {
            entries += poissonized_plan(&rows[r], rate * p[rows[r].cell]);
            GOF_TRY(gof_context_advance(context, 0));
        }
    }
    gof_alias pool = {0};
    GOF_NEW(context, pool.entries, entries);
    GOF_NEW(context, pool.remainders, entries);
    for (int64_t r = 0; r < own->count; r++) {
        if (rows[r].alias.bits == 0) {
            rows[r].alias = rows[r - 1].alias;
            rows[r].low = rows[r - 1].low;
        } else {
            poissonized_build(&rows[r], rate * p[rows[r].cell], &pool);
            GOF_TRY(gof_context_advance(context, 0));
        }
    }
    if (own->has_light) {
        poissonized_build(&own->light_total, rate * light, &pool);
    }
    return GOF_OK;
}

gof_status gof_sampler_poissonized(const double *p, int64_t cells, double n, gof_sampler **out,
                                   gof_context *context)
{
    poissonized_sampler *own = NULL;
    GOF_NEW(context, own, 1);
    double total = gof_sum_array(p, cells);
    double limit = GOF_LIGHT_MEAN * total / n;
    int64_t heavy = 0;
    for (int64_t j = 0; j < cells; j++) {
        heavy += p[j] >= limit;
    }
    double shortfall = 0;
    (void)gof_poissonized_cost(n, (double)heavy, 0, &shortfall);
    const double rate = GOF_MAX(n - shortfall * sqrt(n), n / 4) / total;
    GOF_NEW(context, own->rows, heavy);
    gof_sum light = {0, 0};
    for (int64_t j = 0; j < cells; j++) {
        if (p[j] < limit) {
            gof_sum_add(&light, p[j]);
        } else {
            own->rows[own->count++].cell = (int32_t)j;
        }
    }
    own->has_light = gof_sum_value(&light) * rate > 0x1p-100;
    GOF_TRY(poissonized_tabulate(own, p, rate, gof_sum_value(&light), context));
    if (own->has_light) {
        GOF_TRY(gof_urn_init(&own->light, p, cells, limit, context));
    }
    own->n = n;
    own->sampler.draw = poissonized_draw;
    own->sampler.scratch_per_lane = sizeof(double);
    *out = &own->sampler;
    return gof_urn_init(&own->all, p, cells, INFINITY, context);
}
