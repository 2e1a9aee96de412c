/* Each statistic is multiplied out into its value for an empty table, plus a term
 * for each cell that has a count. */
#include "statistics/sparse.h"

#include <stdlib.h>

#include "numerics/numerics.h"

#define SPARSE_TABLED_COUNTS 256

/* Functions of a count k. */
typedef struct sparse_count {
    double k, square, root, k_log_k, excess;
} sparse_count;

struct gof_sparse {
    int64_t cells, n;
    const gof_factor *expected;
    const double *before;
    double squares; /* the sum of e^2 */
    gof_statistics statistics;
    bool lists_cells; /* some statistic needs the cells that have a count */
    sparse_count counts[SPARSE_TABLED_COUNTS];
};

/* A cell that has a count. */
typedef struct sparse_cell {
    int32_t cell, count;
} sparse_cell;

static sparse_count sparse_count_make(double k)
{
    sparse_count count = {k, k * k, sqrt(k), k > 0 ? k * gof_log(k) : 0, gof_factorial_excess(k)};
    return count;
}

gof_status gof_sparse_new(const gof_factor *expected, const double *before, int64_t cells, double n,
                          const gof_statistics *statistics, gof_sparse **out, gof_context *context)
{
    gof_sparse *sparse = NULL;
    GOF_NEW(context, sparse, 1);
    sparse->cells = cells;
    sparse->n = (int64_t)n;
    sparse->expected = expected;
    sparse->before = before;
    sparse->statistics = *statistics;
    gof_sum squares = {0, 0};
    for (int64_t j = 0; j < cells; j++) {
        gof_sum_add(&squares, expected[j].value * expected[j].value);
    }
    sparse->squares = gof_sum_value(&squares);
    for (int32_t s = 0; s < statistics->count; s++) {
        int32_t kind = statistics->items[s].kind;
        sparse->lists_cells = sparse->lists_cells || kind == GOF_KS || kind == GOF_CRESSIE_READ;
    }
    for (int64_t k = 0; k < SPARSE_TABLED_COUNTS && k <= sparse->n; k++) {
        sparse->counts[k] = sparse_count_make((double)k);
    }
    *out = sparse;
    return GOF_OK;
}

int64_t gof_sparse_scratch(const gof_sparse *sparse)
{
    return sparse->n * (int64_t)sizeof(sparse_cell) + sparse->cells * (int64_t)sizeof(int32_t);
}

static int sparse_compare(const void *a, const void *b)
{
    return ((const sparse_cell *)a)->cell - ((const sparse_cell *)b)->cell;
}

/* Lists the cells that have a count, in order, and leaves the tally as it was. */
static int64_t sparse_list(const int32_t *draws, int64_t n, int32_t *tally, sparse_cell *list)
{
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++) {
        list[count] = (sparse_cell){draws[i], tally[draws[i]]};
        count += tally[draws[i]] > 0;
        tally[draws[i]] = 0;
    }
    for (int64_t i = 0; i < count; i++) {
        tally[list[i].cell] = list[i].count;
    }
    qsort(list, (size_t)count, sizeof *list, sparse_compare);
    return count;
}

/* The gap only falls between counts, so it is widest just before or after one. */
static double sparse_largest_gap(const gof_sparse *sparse, const sparse_cell *list, int64_t count)
{
    double seen = 0;
    double largest = 0;
    for (int64_t i = 0; i < count; i++) {
        largest = GOF_MAX(largest, sparse->before[list[i].cell] - seen);
        seen += list[i].count;
        largest = GOF_MAX(largest, seen - sparse->before[list[i].cell + 1]);
    }
    return largest;
}

static double sparse_cressie_read(const gof_sparse *sparse, const gof_statistic *statistic,
                                  const sparse_cell *list, int64_t count)
{
    double sum = 0;
    double empty = (double)sparse->n;
    for (int64_t i = 0; i < count; i++) {
        const gof_factor *e = &sparse->expected[list[i].cell];
        sum += gof_statistic_term(statistic, list[i].count, e->value, e->log);
        empty -= e->value;
    }
    return sum + gof_statistic_term(statistic, 0, GOF_MAX(empty, 0), 0);
}

/* Sets sums[kind] for each statistic that is a plain sum, and empties the tally.
 * A cell that comes up again has been emptied, and so adds nothing. */
static void sparse_sum(const gof_sparse *sparse, const int32_t *draws, int32_t *tally, double *sums)
{
    double squares = 0;
    double pearson = 0;
    double roots = 0;
    double deviance = 0;
    double excess = 0;
    for (int64_t i = 0; i < sparse->n; i++) {
        const gof_factor *e = &sparse->expected[draws[i]];
        int32_t count = tally[draws[i]];
        tally[draws[i]] = 0;
        sparse_count large;
        const sparse_count *k = &large;
        if (count < SPARSE_TABLED_COUNTS) {
            k = &sparse->counts[count];
        } else {
            large = sparse_count_make(count);
        }
        squares += k->square - 2 * k->k * e->value;
        pearson += k->square * e->inverse;
        roots += k->root * e->root;
        deviance += k->k_log_k - k->k * e->log;
        excess += k->excess;
    }
    sums[GOF_RMS] = sparse->squares + squares;
    sums[GOF_CHI2] = pearson - (double)sparse->n;
    sums[GOF_G2] = 2 * deviance;
    sums[GOF_FT] = 8 * ((double)sparse->n - roots);
    sums[GOF_NLL] = deviance + excess;
}

void gof_sparse_measure(const gof_sparse *sparse, const gof_batch *batch, void *scratch,
                        double *values)
{
    sparse_cell *list = scratch;
    int32_t *tally = (int32_t *)(void *)(list + sparse->n);
    for (int32_t lane = 0; lane < batch->lanes && !gof_batch_stops(batch, sparse->n / 8); lane++) {
        const int32_t *draws = batch->draws + lane * sparse->n;
        for (int64_t i = 0; i < sparse->n; i++) {
            tally[draws[i]]++;
        }
        int64_t count = sparse->lists_cells ? sparse_list(draws, sparse->n, tally, list) : 0;
        double sums[GOF_NLL + 1];
        sparse_sum(sparse, draws, tally, sums);
        for (int32_t s = 0; s < sparse->statistics.count; s++) {
            const gof_statistic *statistic = &sparse->statistics.items[s];
            double *value = &values[s * batch->lanes + lane];
            if (statistic->kind == GOF_KS) {
                *value = sparse_largest_gap(sparse, list, count);
            } else if (statistic->kind == GOF_CRESSIE_READ) {
                *value = sparse_cressie_read(sparse, statistic, list, count);
            } else {
                *value = sums[statistic->kind];
            }
        }
    }
}
