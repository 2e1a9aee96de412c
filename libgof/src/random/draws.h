/* Single draws from a distribution over cells. */
#ifndef GOF_DRAWS_H
#define GOF_DRAWS_H

#include "random/alias.h"
#include "random/batch.h"

/* One table, with an outcome for each cell whose p is positive. */
typedef struct gof_urn {
    gof_alias alias;
    int32_t *cells; /* each outcome's; NULL if outcome i is cell i */
} gof_urn;

/* There must be such a cell. */
gof_status gof_urn_init(gof_urn *urn, const double *p, int64_t cells, gof_context *context);

/* Adds `count` draws to one lane of a batch, and widens its range of cells to hold them. */
void gof_urn_add(const gof_urn *urn, int64_t count, int32_t lane, gof_rng *rng, gof_batch *batch);

#endif
