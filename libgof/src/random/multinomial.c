/* Chooses a multinomial sampler from the problem alone. */
#include "random/sampler.h"

#include "numerics/numerics.h"
#include "random/law.h"

/* Rough nanoseconds for each step of the methods. They are part of the stream. */
#define COST_DRAW 3.0
#define COST_SINGLE 6.0 /* a draw for one lane alone */
#define COST_POISSON 1.2
#define COST_DIRECT_LINK 22.0
#define COST_ENTRY 20.0 /* of building a table */

/* The links of a chain that a batch goes through. The last is free. */
static double multinomial_links(const double *p, int64_t cells, double n, double light)
{
    const double scale = 64 * n / gof_sum_array(p, cells);
    double links = -1;
    for (int64_t j = 0; j < cells; j++) {
        links += GOF_MIN(p[j] * scale, 1);
    }
    /* Where the tail is long, the chain runs on to the last draw of any lane. */
    return GOF_MAX(links, GOF_MIN(64 * light, 1) * (double)cells / 4);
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
    const gof_poissonized_plan plan = gof_poissonized_survey(p, cells, n);
    GOF_TRY(gof_context_advance(context, 0));
    const double links = multinomial_links(p, cells, n, plan.light);
    /* Draws land anywhere, and so miss the cache in a long table. */
    const double missing = GOF_MIN((double)cells / 4096, 40);
    /* A tabled link takes longer with more digits, and with more tables in the cache. */
    const double tabled_link = 2 + 0.6 * gof_log(2 + n) * (1 + links / 100);
    const double by_draws = n * (COST_DRAW + missing);
    const double by_chain = links * GOF_MIN(tabled_link, COST_DIRECT_LINK);
    const double by_poisson =
        plan.heavy * COST_POISSON + (plan.singles + 12) * (COST_SINGLE + missing);
    if (!plan.feasible || by_poisson >= GOF_MIN(by_chain, by_draws)) {
        return (by_draws < by_chain ? gof_sampler_draws : gof_sampler_chain)(p, cells, n, out,
                                                                             context);
    }
    const double by_direct = links * COST_DIRECT_LINK;
    const double warmup = plan.entries * COST_ENTRY / (GOF_MIN(by_direct, by_draws) - by_poisson);
    if (warmup < 16) {
        return gof_sampler_poissonized(p, cells, n, out, context);
    }
    staged_sampler *own = NULL;
    GOF_NEW(context, own, 1);
    *own = (staged_sampler){
        {staged_draw, staged_tabulate, warmup, sizeof(double), false}, p, cells, n, NULL, NULL};
    *out = &own->sampler;
    return (by_draws < by_direct ? gof_sampler_draws : gof_sampler_chain)(p, cells, n, &own->early,
                                                                          context);
}
