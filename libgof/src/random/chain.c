/* A multinomial table as a chain of binomials: each cell, from the likeliest
 * down, takes its share of the draws that are left, until none are.
 *
 * A long run tabulates each link. The draws left are written as a base plus a
 * key, and Binomial(a + b, p) = Binomial(a, p) + Binomial(b, p), so one lookup
 * for each digit of the key adds up to the variate. */
#include "random/sampler.h"

#include "numerics/numerics.h"
#include "numerics/vector.h"
#include "random/alias.h"
#include "random/binomial.h"
#include "random/law.h"

#define GOF_TEMPLATE "random/chain_kernel.h"
#include "numerics/instantiate.h"

#define CHAIN_MAX_DIGIT_BITS 7
#define CHAIN_MAX_DIGITS 5
#define CHAIN_MAX_LOOKUPS 7        /* that take as long as a variate without tables */
#define CHAIN_MAX_WIDTH 16384.0    /* outcomes in a table; rejection is quicker past this */
#define CHAIN_MAX_ENTRIES 1048576. /* in all tables */
#define CHAIN_MAX_SURVEYED 2048    /* links; in a longer chain, tables would save little */
#define CHAIN_RAREST 1e-4          /* links that fewer tables reach are not worth tabulating */

typedef struct chain_tables {
    double base, span;                        /* they serve base <= draws left < base + span */
    double low;                               /* to add to the sum of the digits' outcomes */
    int32_t count, bits;                      /* of the digits */
    gof_alias_digit digits[CHAIN_MAX_DIGITS]; /* the last takes the base and all high bits */
} chain_tables;

typedef struct chain_link {
    int64_t cell;
    double reach; /* the probability of this cell and all later ones */
    gof_chance chance;
    chain_tables *tables;
} chain_link;

typedef struct chain_sampler {
    gof_sampler sampler;
    double n;
    int64_t count;
    chain_link *links;
} chain_sampler;

/* About how many entries a digit takes, if its last table has this variance. */
static double chain_digit_entries(double tables, double variance, double p)
{
    double width = gof_law_width(variance) + tables * GOF_MIN(p, 0.5);
    return tables * (double)(INT64_C(1) << gof_alias_bits((int64_t)width));
}

/* Lays out a link's tables, and returns about how many entries they take, or
 * infinity if the link is better without. */
static double chain_plan(const chain_sampler *chain, const chain_link *link, chain_tables *plan)
{
    double mean = chain->n * link->reach;
    double margin = link == chain->links ? 0 : 5 * sqrt(mean * (1 - link->reach)) + 3;
    double top = GOF_MIN(ceil(mean + margin), chain->n);
    plan->base = GOF_MAX(floor(mean - margin), 0);
    plan->span = top - plan->base + 1;
    double variance = link->chance.p * (1 - link->chance.p);
    if (gof_law_width(top * variance) > CHAIN_MAX_WIDTH || mean < CHAIN_RAREST) {
        return INFINITY;
    }
    /* A further digit costs a lookup, which is worth this many entries of cache. */
    const double room = GOF_MAX(GOF_MIN(131072.0 / (double)chain->count, 16384), 1024);
    double least = INFINITY;
    double chosen = INFINITY;
    for (int32_t count = 1; count <= CHAIN_MAX_DIGITS && count * room < least; count++) {
        for (int32_t bits = 2; bits <= (count == 1 ? 2 : CHAIN_MAX_DIGIT_BITS); bits++) {
            double entries = 0;
            double step = 1;
            for (int32_t d = 1; d < count; d++) {
                step *= 1 << bits;
                entries += chain_digit_entries(1 << bits, step * variance, link->chance.p);
            }
            entries += chain_digit_entries(ceil(plan->span / step), top * variance, link->chance.p);
            if (entries + count * room < least) {
                least = entries + count * room;
                chosen = entries;
                plan->count = count;
                plan->bits = bits;
            }
        }
    }
    return least <= CHAIN_MAX_LOOKUPS * room ? chosen : INFINITY;
}

/* Tabulates Binomial(base + t x step, p) for each t, and adds its least outcome to `low`. */
static gof_status chain_build_digit(gof_alias_digit *digit, double base, int32_t tables, double p,
                                    double *low, gof_context *context)
{
    double step = (double)(INT64_C(1) << digit->shift);
    digit->stride = (int32_t)(step * p);
    double least = INFINITY;
    double most = -INFINITY;
    for (int32_t t = 0; t < tables; t++) {
        gof_law law = gof_law_binomial(base + t * step, p);
        double first = 0;
        double last = 0;
        gof_law_range(&law, &first, &last);
        least = GOF_MIN(least, first - t * digit->stride);
        most = GOF_MAX(most, last - t * digit->stride);
    }
    GOF_TRY(gof_alias_allocate(&digit->alias, (int64_t)(most - least) + 1, tables, context));
    for (int32_t t = 0; t < tables; t++) {
        gof_law law = gof_law_binomial(base + t * step, p);
        double *weights = digit->alias.remainders + ((int64_t)t << digit->alias.bits);
        gof_law_weigh(&law, least + t * digit->stride, weights);
        GOF_TRY(gof_alias_build(&digit->alias, t, context));
    }
    *low += least;
    return GOF_OK;
}

static gof_status chain_build(chain_link *link, const chain_tables *plan, gof_context *context)
{
    chain_tables *tables = NULL;
    GOF_NEW(context, tables, 1);
    *tables = *plan;
    for (int32_t d = 0; d < plan->count; d++) {
        gof_alias_digit *digit = &tables->digits[d];
        bool top = d == plan->count - 1;
        digit->shift = d * plan->bits;
        digit->mask = top ? INT32_MAX : (1 << plan->bits) - 1;
        int32_t count = top ? (((int32_t)plan->span - 1) >> digit->shift) + 1 : digit->mask + 1;
        GOF_TRY(chain_build_digit(digit, top ? plan->base : 0, count, link->chance.p, &tables->low,
                                  context));
    }
    link->tables = tables;
    return gof_context_advance(context, 0);
}

/* Goes through the links that get tables, building them unless `context` is NULL. */
static gof_status chain_survey(chain_sampler *chain, gof_context *context)
{
    double total = 0;
    double links = 0;
    const int64_t count = GOF_MIN(chain->count - 1, CHAIN_MAX_SURVEYED);
    for (int64_t i = 0; i < count && total < CHAIN_MAX_ENTRIES; i++) {
        chain_tables plan = {0};
        double entries = chain_plan(chain, &chain->links[i], &plan);
        if (entries < CHAIN_MAX_ENTRIES) {
            total += entries;
            links++;
            if (context != NULL) {
                GOF_TRY(chain_build(&chain->links[i], &plan, context));
            }
        }
    }
    /* Building an entry takes about as long as a table saves on one variate. */
    chain->sampler.warmup = total / GOF_MAX(links, 1);
    return GOF_OK;
}

static gof_status chain_tabulate(gof_sampler *sampler, gof_context *context)
{
    return chain_survey((chain_sampler *)sampler, context);
}

/* Returns false, having drawn nothing, if a lane is outside the tables. */
static bool chain_look_up(const chain_link *link, const double *left, int32_t lanes, gof_rng *rng,
                          double *row)
{
    const chain_tables *tables = link->tables;
    int32_t keys[GOF_MAX_LANES] GOF_ALIGNED;
    int32_t sums[GOF_MAX_LANES] GOF_ALIGNED;
    if (!GOF_DISPATCH(rng->kernels, chain_keys)(left, lanes, tables->base, tables->span, keys,
                                                sums)) {
        return false;
    }
    for (int32_t d = 0; d < tables->count; d++) {
        gof_alias_add_digit(&tables->digits[d], tables->span > 1 ? keys : NULL, lanes, rng, sums);
    }
    GOF_DISPATCH(rng->kernels, chain_outcomes)
    (sums, tables->low, link->chance.flipped, left, lanes, row);
    return true;
}

static void chain_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                       gof_batch *batch)
{
    const chain_sampler *chain = (const chain_sampler *)sampler;
    const int32_t lanes = batch->lanes;
    double *left = scratch;
    GOF_DISPATCH(rng->kernels, chain_start)(chain->n, lanes, left);
    gof_batch_clear(batch);
    batch->begin = batch->cells;
    for (const chain_link *link = chain->links;; link++) {
        double *row = gof_batch_row(batch, link->cell);
        batch->begin = GOF_MIN(batch->begin, link->cell);
        batch->end = GOF_MAX(batch->end, link->cell + 1);
        if (link == chain->links + chain->count - 1) {
            memcpy(row, left, (size_t)lanes * sizeof *row);
            return;
        }
        if (!(tabled && link->tables != NULL && chain_look_up(link, left, lanes, rng, row))) {
            gof_binomial_draw(&link->chance, left, lanes, rng, row);
        }
        if (!GOF_DISPATCH(rng->kernels, chain_spend)(row, lanes, left) ||
            gof_batch_stops(batch, 1)) {
            return;
        }
    }
}

gof_status gof_sampler_chain(const double *p, int64_t cells, double n, gof_sampler **out,
                             gof_context *context)
{
    chain_sampler *chain = NULL;
    int64_t *order = NULL;
    GOF_NEW(context, chain, 1);
    GOF_NEW(context, order, cells);
    GOF_TRY(gof_order_descending(p, cells, order, context));
    chain->n = n;
    chain->count = 1;
    while (chain->count < cells && p[order[chain->count]] > 0) {
        chain->count++;
    }
    GOF_NEW(context, chain->links, chain->count);
    gof_sum later = {0, 0};
    for (int64_t i = chain->count - 1; i >= 0; i--) {
        chain_link *link = &chain->links[i];
        link->cell = order[i];
        link->chance = gof_chance_make(p[link->cell], gof_sum_value(&later));
        gof_sum_add(&later, p[link->cell]);
        link->reach = gof_sum_value(&later);
        GOF_TRY(gof_context_poll(context, i));
    }
    for (int64_t i = 0; i < chain->count; i++) {
        chain->links[i].reach = GOF_MIN(chain->links[i].reach / gof_sum_value(&later), 1);
    }
    chain->sampler.wide = true;
    chain->sampler.draw = chain_draw;
    chain->sampler.tabulate = chain_tabulate;
    chain->sampler.scratch_per_lane = sizeof(double);
    *out = &chain->sampler;
    return chain_survey(chain, NULL);
}
