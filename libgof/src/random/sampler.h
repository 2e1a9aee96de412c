/* Samplers fill a batch with independent, exactly distributed tables. */
#ifndef GOF_SAMPLER_H
#define GOF_SAMPLER_H

#include "random/batch.h"
#include "random/rng.h"

/* The first member of each sampler's own struct. Threads share one sampler. */
typedef struct gof_sampler gof_sampler;
struct gof_sampler {
    /* Replaces the batch's counts, and sets its `begin` and `end`. With `tabled`,
     * it may use what `tabulate` built. `scratch` is the thread's own. */
    void (*draw)(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                 gof_batch *batch);
    /* Builds the tables that only a long run pays for. May be NULL. */
    gof_status (*tabulate)(gof_sampler *sampler, gof_context *context);
    /* How many simulations without tables cost about as much as building them. */
    double warmup;
    int64_t scratch_per_lane; /* bytes */
};

/* Multinomial(n, p), by the method that suits the problem. `p` is in any scale,
 * and is not copied. */
gof_status gof_sampler_multinomial(const double *p, int64_t cells, double n, gof_sampler **out,
                                   gof_context *context);

/* The methods that it chooses between. */
gof_status gof_sampler_chain(const double *p, int64_t cells, double n, gof_sampler **out,
                             gof_context *context);
gof_status gof_sampler_poissonized(const double *p, int64_t cells, double n, gof_sampler **out,
                                   gof_context *context);
/* This one writes the batch's `draws` in place of its counts, if that is not NULL. */
gof_status gof_sampler_draws(const double *p, int64_t cells, double n, gof_sampler **out,
                             gof_context *context);

/* The Poissonized method gives a cell a count of its own from this mean up. */
#define GOF_LIGHT_MEAN 0.25
/* And it takes no cell with a mean past this. */
#define GOF_HEAVIEST_MEAN 1e9

/* Its rough nanoseconds for a table, with `heavy` such cells and `light` draws in the others.
 * Sets how many standard deviations short of n it is best to aim. */
double gof_poissonized_cost(double n, double heavy, double light, double *shortfall);

/* A multinomial sample of size sizes[i] for each row i of a table. */
gof_status gof_sampler_rows(const double *p, int64_t rows, int64_t columns, const double *sizes,
                            gof_sampler **out, gof_context *context);

/* What a conditional test holds fixed. */
typedef enum gof_conditioning {
    GOF_CONDITION_NONE,
    GOF_CONDITION_MARGINS, /* the row and column totals of a two-way table */
    GOF_CONDITION_ALLELES, /* the allele counts of a lower triangle of genotypes */
    GOF_CONDITION_PAIRS    /* the totals of a square table's symmetric pairs */
} gof_conditioning;

/* Tables that share that statistic with `observed`, with a cell for each of its bins. */
gof_status gof_sampler_conditional(gof_conditioning conditioning, const double *observed,
                                   int64_t rows, int64_t columns, gof_sampler **out,
                                   gof_context *context);

#endif
