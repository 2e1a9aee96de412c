/* A conditional problem on its way to a network: its blocks, and the curves of their terms. */
#ifndef GOF_TOTALS_PLAN_H
#define GOF_TOTALS_PLAN_H

#include "exact/fixed_totals.h"
#include "exact/network.h"

/* The categories that are not empty, from the rarest. */
typedef struct gof_totals_axis {
    int32_t count;
    int64_t *index; /* an allele's number; a row's and a column's add up to their cell */
    double *total;
} gof_totals_axis;

/* One stratum. Both axes of genotypes are their alleles. */
typedef struct gof_totals_block {
    gof_totals_axis rows, columns;
    int64_t first;
    double n;
    /* The terms are those of equal rows. Given the totals, that moves the sum of k log(k / e) by a
     * constant, and so states that differ only in their order can be merged. */
    bool pooled;
} gof_totals_block;

typedef struct gof_totals_plan {
    const gof_exact *request;
    const gof_statistic *statistic;
    bool alleles;
    int32_t count;
    gof_totals_block *blocks;
    double largest; /* of their n */
    double limit;   /* a term that reaches this makes a hit by itself */
    bool flat;      /* and no other term counts */
    int64_t room;   /* for more values */
    gof_network network;
    gof_context *context;
} gof_totals_plan;

/* A block's curves, by row. A row has a term for each column, and one more pair of bounds. */
typedef struct gof_totals_curves {
    int32_t width;
    gof_curve *terms;
    gof_bounds *bounds;
    bool *kin;
} gof_totals_curves;

/* Measures the data by the plan's own terms. */
void gof_totals_set_threshold(gof_totals_plan *plan, const gof_question *question);

/* Once the threshold is set. Gives GOF_ERROR_LIMIT if the plan has no room for them. */
gof_status gof_totals_make_curves(gof_totals_plan *plan, const gof_totals_block *block,
                                  gof_totals_curves *curves);

#endif
