/* A multinomial table from independent Poisson counts, for many cells.
 *
 * Given their total, Poisson counts with means in proportion to p are multinomial.
 * They aim a little short of n, a table that overshoots is drawn again, and single
 * draws make up the rest, so the result is exactly Multinomial(n, p).
 *
 * A sum of Poisson counts is Poisson, so any part of a cell's mean can go to one shared
 * count, which single draws then spread. Small means go there whole. Where many means
 * differ, each is rounded down to a grid, to share a table, and the remainder goes there. */
#include "random/sampler.h"

#include "numerics/numerics.h"
#include "random/draws.h"
#include "random/law.h"

#define POISSONIZED_LIGHT 0.25   /* the least mean that gets a count of its own */
#define POISSONIZED_HEAVIEST 1e9 /* and the most, which outcomes of 32 bits allow */
#define POISSONIZED_MOST_ENTRIES 4e6
#define POISSONIZED_UNGRIDDED 8192 /* the most tables without the grid */
#define POISSONIZED_GRID_BITS 7    /* there are 2^7 points in each octave */
#define POISSONIZED_OCTAVES 36     /* from 2^-5 */

typedef struct poissonized_sampler {
    gof_sampler sampler;
    double n;
    int64_t count;
    gof_alias_row *rows; /* for the cells that have a count of their own, in order */
    bool has_shared;
    gof_alias_row shared_total;
    gof_urn shared, all;
} poissonized_sampler;

/* The number of the grid's point at or below `mean`, to which it is then rounded. */
static int32_t poissonized_grid(double *mean)
{
    const int shift = 52 - POISSONIZED_GRID_BITS;
    uint64_t bits = 0;
    memcpy(&bits, mean, sizeof bits);
    bits = bits >> shift << shift;
    memcpy(mean, &bits, sizeof bits);
    return (int32_t)(bits >> shift) - ((1023 - 5) << POISSONIZED_GRID_BITS);
}

/* Chooses how far short to aim, and adds the single draws and counts that this costs. */
static void poissonized_aim(double n, gof_poissonized_plan *plan)
{
    /* For a normal total: the shortfall and the draws that then make up the rest, both in
     * standard deviations, and the tables that overshoot for each that does not. */
    static const double choices[][3] = {{0, 0.8, 1},      {1, 1.29, 0.19},     {1.5, 1.64, 0.072},
                                        {2, 2.06, 0.023}, {2.5, 2.52, 0.0062}, {3, 3, 0.00135}};
    double least = INFINITY;
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        double singles = choices[i][1] * sqrt(n) + choices[i][2] * plan->heavy;
        if (singles < least) {
            least = singles;
            plan->aim = GOF_MAX(n - choices[i][0] * sqrt(n), n / 4);
        }
    }
    plan->singles = least + plan->light + (plan->gridded ? n / 360 : 0);
}

gof_poissonized_plan gof_poissonized_survey(const double *p, int64_t cells, double n)
{
    const double scale = n / gof_sum_array(p, cells);
    gof_poissonized_plan plan = {.feasible = true};
    int32_t in_octave[POISSONIZED_OCTAVES] = {0};
    double tables = 0;
    double gridded_entries = 0;
    double previous = 0;
    for (int64_t j = 0; j < cells && plan.feasible; j++) {
        double mean = p[j] * scale;
        plan.feasible = mean <= POISSONIZED_HEAVIEST;
        plan.light += mean < POISSONIZED_LIGHT ? mean : 0;
        plan.heavy += mean >= POISSONIZED_LIGHT;
        if (mean >= POISSONIZED_LIGHT && plan.feasible && p[j] != previous) {
            const double entries = 1.5 * gof_law_width(mean);
            const int32_t octave = poissonized_grid(&mean) >> POISSONIZED_GRID_BITS;
            gridded_entries += in_octave[octave]++ < 1 << POISSONIZED_GRID_BITS ? entries : 0;
            plan.entries += entries;
            previous = p[j];
            tables++;
        }
    }
    plan.gridded = tables > POISSONIZED_UNGRIDDED;
    plan.entries = plan.gridded ? gridded_entries : plan.entries;
    plan.feasible = plan.feasible && plan.entries <= POISSONIZED_MOST_ENTRIES;
    poissonized_aim(n, &plan);
    return plan;
}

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
        double shared = own->has_shared ? poissonized_draw_one(&own->shared_total, rng) : 0;
        while (totals[lane] + shared > own->n) {
            totals[lane] = poissonized_redraw(own, lane, rng, batch);
            shared = own->has_shared ? poissonized_draw_one(&own->shared_total, rng) : 0;
        }
        gof_urn_add(&own->shared, (int64_t)shared, lane, rng, batch);
        gof_urn_add(&own->all, (int64_t)(own->n - totals[lane] - shared), lane, rng, batch);
    }
}

/* Sizes a row's table, and returns its entries. */
static int64_t poissonized_size(gof_alias_row *row, double mean)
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
static gof_status poissonized_build(gof_alias_row *row, double mean, gof_alias *pool,
                                    gof_context *context)
{
    gof_law law = gof_law_poisson(mean);
    row->alias.entries = pool->entries;
    row->alias.remainders = pool->remainders;
    gof_law_weigh(&law, row->low, row->alias.remainders);
    GOF_TRY(gof_alias_build(&row->alias, 0, context));
    pool->entries += INT64_C(1) << row->alias.bits;
    pool->remainders += INT64_C(1) << row->alias.bits;
    return gof_context_advance(context, 0);
}

/* Takes each row's mean from `spare`, and finds the first row that has the same. */
static gof_status poissonized_match(const poissonized_sampler *own, bool gridded, double *spare,
                                    double *means, int32_t *twins, gof_context *context)
{
    int32_t *at_point = NULL; /* 1 + the first row at each point of the grid */
    GOF_NEW(context, at_point, gridded ? POISSONIZED_OCTAVES << POISSONIZED_GRID_BITS : 0);
    for (int32_t r = 0; r < own->count; r++) {
        means[r] = spare[own->rows[r].cell];
        twins[r] = r > 0 && means[r] == means[r - 1] ? twins[r - 1] : r;
        if (gridded) {
            int32_t *first = &at_point[poissonized_grid(&means[r])];
            *first = *first > 0 ? *first : r + 1;
            twins[r] = *first - 1;
        }
        spare[own->rows[r].cell] -= means[r];
    }
    return gof_context_advance(context, 0);
}

/* The tables lie end to end, in the order of their use. `spare` holds each cell's mean, and
 * is left with what its own count does not cover. */
static gof_status poissonized_tabulate(poissonized_sampler *own, bool gridded, double *spare,
                                       int64_t cells, gof_context *context)
{
    gof_alias_row *rows = own->rows;
    double *means = NULL;
    int32_t *twins = NULL;
    GOF_NEW(context, means, own->count);
    GOF_NEW(context, twins, own->count);
    GOF_TRY(poissonized_match(own, gridded, spare, means, twins, context));
    const double shared = gof_sum_array(spare, cells);
    own->has_shared = shared > 0x1p-100;
    int64_t entries = own->has_shared ? poissonized_size(&own->shared_total, shared) : 0;
    for (int64_t r = 0; r < own->count; r++) {
        entries += twins[r] == r ? poissonized_size(&rows[r], means[r]) : 0;
    }
    gof_alias pool = {0};
    GOF_NEW(context, pool.entries, entries);
    GOF_NEW(context, pool.remainders, entries);
    for (int64_t r = 0; r < own->count; r++) {
        if (twins[r] == r) {
            GOF_TRY(poissonized_build(&rows[r], means[r], &pool, context));
        }
        rows[r].alias = rows[twins[r]].alias;
        rows[r].low = rows[twins[r]].low;
    }
    if (!own->has_shared) {
        return GOF_OK;
    }
    GOF_TRY(poissonized_build(&own->shared_total, shared, &pool, context));
    return gof_urn_init(&own->shared, spare, cells, context);
}

gof_status gof_sampler_poissonized(const double *p, int64_t cells, double n, gof_sampler **out,
                                   gof_context *context)
{
    const gof_poissonized_plan plan = gof_poissonized_survey(p, cells, n);
    GOF_TRY(gof_context_advance(context, 0));
    const double total = gof_sum_array(p, cells);
    poissonized_sampler *own = NULL;
    double *means = NULL;
    GOF_NEW(context, own, 1);
    GOF_NEW(context, own->rows, (int64_t)plan.heavy);
    GOF_NEW(context, means, cells);
    for (int64_t j = 0; j < cells; j++) {
        means[j] = p[j] * (plan.aim / total);
        if (p[j] * (n / total) >= POISSONIZED_LIGHT) {
            own->rows[own->count++].cell = (int32_t)j;
        }
        GOF_TRY(gof_context_poll(context, j));
    }
    GOF_TRY(poissonized_tabulate(own, plan.gridded, means, cells, context));
    own->n = n;
    own->sampler.draw = poissonized_draw;
    own->sampler.scratch_per_lane = sizeof(double);
    *out = &own->sampler;
    return gof_urn_init(&own->all, p, cells, context);
}
