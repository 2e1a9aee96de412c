/* Walker's alias tables, exact to double precision.
 *
 * A table has 2^bits columns. The low bits of a random word choose a column, and
 * its other bits are compared with those of the column's entry: below gives the
 * column, above gives the alias in the entry's low bits. On a tie, further random
 * bits are compared with the rest of the threshold, kept apart as `remainders`. */
#ifndef GOF_ALIAS_H
#define GOF_ALIAS_H

#include "random/rng.h"

/* One or more tables of one size, end to end. */
typedef struct gof_alias {
    int32_t bits;
    uint32_t *entries;
    double *remainders;
} gof_alias;

/* The fewest bits for a table with this many outcomes. */
int32_t gof_alias_bits(int64_t outcomes);

/* Builds table number `table`. On entry its remainders hold the weights of its
 * outcomes, in any scale. */
gof_status gof_alias_build(const gof_alias *alias, int64_t table, gof_context *context);

/* Draws from table number `table`, given the first random word. */
static inline uint32_t gof_alias_draw(const gof_alias *alias, int64_t table, uint32_t word,
                                      gof_rng *rng)
{
    uint32_t mask = (UINT32_C(1) << alias->bits) - 1;
    uint32_t column = word & mask;
    int64_t at = (table << alias->bits) + column;
    uint32_t entry = alias->entries[at];
    bool own = word < entry;
    if ((word ^ entry) <= mask) {
        own = gof_rng_uniform(rng) < alias->remainders[at];
    }
    return own ? column : entry & mask;
}

/* gof_alias_draw for each of `count` lanes, a multiple of 8 and at most
 * GOF_MAX_LANES, with the outcome added to sums[lane]. A lane's table is
 * tables[lane], or the first if `tables` is NULL. Indices stay below 2^31. */
void gof_alias_add(const gof_alias *alias, const int32_t *tables, int32_t count, gof_rng *rng,
                   int32_t *sums);

/* Tables that one digit of a key chooses between: table t is (key >> shift) & mask,
 * and its outcomes start at t x stride. */
typedef struct gof_alias_digit {
    gof_alias alias;
    int32_t shift, mask, stride;
} gof_alias_digit;

/* As gof_alias_add, with a key for each lane. */
void gof_alias_add_digit(const gof_alias_digit *digit, const int32_t *keys, int32_t count,
                         gof_rng *rng, int32_t *sums);

/* A single table whose outcomes start at `low`, and the row of a batch that it fills. */
typedef struct gof_alias_row {
    gof_alias alias;
    int32_t low, cell;
} gof_alias_row;

/* Draws every lane of each row into counts[cell * lanes + lane], and adds it to totals[lane]. */
void gof_alias_fill_rows(const gof_alias_row *rows, int64_t count, int32_t lanes, gof_rng *rng,
                         double *counts, double *totals);

/* Allocates `tables` tables, with every weight 0. */
gof_status gof_alias_allocate(gof_alias *alias, int64_t outcomes, int64_t tables,
                              gof_context *context);

#endif
