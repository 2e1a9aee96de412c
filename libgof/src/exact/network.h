/* The exact tail of a sum over the cells of a table whose totals are fixed, by the network method
 * of Mehta and Patel (1983), taken a cell at a time and from both ends.
 *
 * A table is filled in steps. The state is what is left of each total, and is all that the later
 * steps depend on. So tables are the paths through a graph whose nodes are states. */
#ifndef GOF_NETWORK_H
#define GOF_NETWORK_H

#include "exact/multinomial_terms.h"

#define GOF_NETWORK_MAX_WIDTH 64
#define GOF_NO_TOTAL (-1)

/* Fills a cell, whose count is taken from two totals. They are the same for a homozygote. */
typedef struct gof_move {
    int32_t one, other;
    const gof_curve *term;
} gof_move;

/* What some cells can add to the sum, by their total. The ceiling may be higher than any sum. */
typedef struct gof_bounds {
    gof_curve floor, ceiling;
} gof_bounds;

/* The count of the first move is random: hypergeometric, as `one` draws from the totals `other` to
 * before `pool`, or for a homozygote Levene's. Each later move takes all that is left of `one`. */
typedef struct gof_step {
    const int32_t *start; /* if not NULL, it is first added to the state */
    int32_t pool;
    int32_t moves;
    gof_move move[4];
    /* Afterwards, the rest of the sum lies within each total's bounds, which may be NULL, and those
     * of the later strata. */
    const gof_bounds **bounds;
    double least_ahead, most_ahead;
    int32_t first, end; /* the totals from one to before the other may be sorted among their kin */
    const bool *kin;    /* whether each total can change places with the one before it */
} gof_step;

typedef struct gof_network {
    int32_t width; /* the number of totals in a state */
    int32_t steps;
    gof_step *step;
    double threshold;
    double tolerance; /* within which sums are the same */
    gof_effort effort;
} gof_network;

/* Of two parts of a path: that before a node, and that after it. */
enum { GOF_PAST, GOF_FUTURE };

/* The least and the greatest sum of those parts, and their probabilities. */
typedef struct gof_node {
    double least[2], most[2], mass[2];
} gof_node;

typedef struct gof_edge {
    int32_t node[2]; /* before it and after it */
    double value, probability;
} gof_edge;

/* The nodes before a step, and its edges. */
typedef struct gof_layer {
    int64_t nodes, edges;
    gof_node *node;
    gof_edge *edge;
} gof_layer;

/* The edges that lie on paths on both sides of the threshold, as far as the bounds can tell. */
typedef struct gof_graph {
    gof_layer *layers; /* one more than there are steps */
    double hits;       /* the probability of the paths that leave it and are hits */
    bool misses;       /* whether any other path leaves it */
    double cost;       /* of building it, in rough nanoseconds */
} gof_graph;

gof_status gof_graph_build(const gof_network *network, gof_graph *graph, gof_context *context);

/* The probability of a sum of at least the threshold. Too large a network gives GOF_ERROR_LIMIT,
 * here and above, and the caller says why. */
gof_status gof_network_tail(const gof_network *network, double *pvalue, gof_context *context);

#endif
