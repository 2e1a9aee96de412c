/* Chooses a multinomial sampler from the problem alone. */
#include "random/sampler.h"

#include "numerics/numerics.h"
#include "random/law.h"

/* Rough nanoseconds for each step of the methods. They are part of the stream. */
#define COST_DRAW 3.0
#define COST_DIRECT_LINK 22.0
#define COST_ENTRY 20.0 /* of building a table */
#define MOST_POISSON_ENTRIES 4e6

/* What the choice of a method depends on. */
typedef struct multinomial_shape {
    double links;   /* of a chain, that a batch goes through */
    double heavy;   /* cells with a Poisson count of their own */
    double light;   /* draws in the others */
    double entries; /* in the Poisson tables */
} multinomial_shape;

static multinomial_shape multinomial_survey(const double *p, int64_t cells, double n)
{
    const double scale = n / gof_sum_array(p, cells);
    multinomial_shape shape = {-1, 0, 0, 0}; /* the last link is free */
    double previous = 0;
    for (int64_t j = 0; j < cells; j++) {
        double mean = p[j] * scale;
        shape.links += GOF_MIN(64 * mean, 1);
        if (mean < GOF_LIGHT_MEAN) {
            shape.light += mean;
        } else if (mean > GOF_HEAVIEST_MEAN) {
            shape.entries = INFINITY;
        } else {
            shape.heavy++;
            shape.entries += p[j] == previous ? 0 : 1.5 * gof_law_width(mean);
            previous = p[j];
        }
    }
    /* Where the tail is long, the chain runs on to the last draw of any lane. */
    shape.links = GOF_MAX(shape.links, GOF_MIN(64 * shape.light, 1) * (double)cells / 4);
    return shape;
}

/* A method without set-up for a run's first blocks, and the Poissonized one after them. */
typedef struct staged_sampler {
    gof_sampler sampler;
    const double *p;
    int64_t cells;
    double n;
    gof_sampler *early, *late;
} staged_sampler;

static void staged_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                        gof_batch *batch)
{
    const staged_sampler *own = (const staged_sampler *)sampler;
    const gof_sampler *stage = tabled && own->late != NULL ? own->late : own->early;
    stage->draw(stage, false, rng, scratch, batch);
}

static gof_status staged_tabulate(gof_sampler *sampler, gof_context *context)
{
    staged_sampler *own = (staged_sampler *)sampler;
    return gof_sampler_poissonized(own->p, own->cells, own->n, &own->late, context);
}

gof_status gof_sampler_multinomial(const double *p, int64_t cells, double n, gof_sampler **out,
                                   gof_context *context)
{
    const multinomial_shape shape = multinomial_survey(p, cells, n);
    /* A tabled link takes longer with more digits, and with more tables in the cache. */
    const double tabled_link = 2 + 0.6 * gof_log(2 + n) * (1 + shape.links / 100);
    const double by_draws = n * COST_DRAW;
    const double by_chain = shape.links * GOF_MIN(tabled_link, COST_DIRECT_LINK);
    double shortfall = 0;
    const double by_poisson = gof_poissonized_cost(n, shape.heavy, shape.light, &shortfall);
    if (shape.entries > MOST_POISSON_ENTRIES || by_poisson >= GOF_MIN(by_chain, by_draws)) {
        return (by_draws < by_chain ? gof_sampler_draws : gof_sampler_chain)(p, cells, n, out,
                                                                             context);
    }
    const double by_direct = shape.links * COST_DIRECT_LINK;
    const double warmup = shape.entries * COST_ENTRY / (GOF_MIN(by_direct, by_draws) - by_poisson);
    if (warmup < 16) {
        return gof_sampler_poissonized(p, cells, n, out, context);
    }
    staged_sampler *own = NULL;
    GOF_NEW(context, own, 1);
    *own = (staged_sampler){
        {staged_draw, staged_tabulate, warmup, sizeof(double)}, p, cells, n, NULL, NULL};
    *out = &own->sampler;
    return (by_draws < by_direct ? gof_sampler_draws : gof_sampler_chain)(p, cells, n, &own->early,
                                                                          context);
}
