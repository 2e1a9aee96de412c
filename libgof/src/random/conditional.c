/* Tables with a given sufficient statistic. Each cell is drawn from its exact
 * distribution given the cells before it, so tables are independent. */
#include "numerics/numerics.h"
#include "random/alleles.h"
#include "random/binomial.h"
#include "random/hypergeometric.h"
#include "random/sampler.h"

/* The rows, columns or alleles that are not empty, from the smallest total to the
 * largest. The largest is never drawn, but takes what the others leave. */
typedef struct conditional_margin {
    int64_t count;
    int64_t *index;
    double *total;
} conditional_margin;

typedef struct conditional_sampler {
    gof_sampler base;
    int64_t cells, columns;
    double n;
    double balls; /* the most that an urn holds */
    bool gaps;    /* some cells are never written */
    conditional_margin margins[2];
    const double *observed; /* for pairs */
    const double *factorials;
} conditional_sampler;

static gof_status conditional_margin_sort(const double *totals, int64_t count,
                                          conditional_margin *margin, gof_context *context)
{
    int64_t *order = NULL;
    GOF_NEW(context, order, count);
    GOF_NEW(context, margin->index, count);
    GOF_NEW(context, margin->total, count);
    GOF_TRY(gof_order_descending(totals, count, order, context));
    for (int64_t i = count - 1; i >= 0; i--) {
        if (totals[order[i]] > 0) {
            margin->index[margin->count] = order[i];
            margin->total[margin->count++] = totals[order[i]];
        }
    }
    return GOF_OK;
}

static void conditional_fill(double *row, int32_t lanes, double value)
{
    for (int32_t lane = 0; lane < lanes; lane++) {
        row[lane] = value;
    }
}

static void conditional_copy(double *to, const double *from, int32_t lanes)
{
    memcpy(to, from, (size_t)lanes * sizeof *to);
}

static void conditional_start(const conditional_sampler *self, gof_batch *batch)
{
    if (self->gaps) {
        gof_batch_clear(batch);
    }
    batch->begin = 0;
    batch->end = self->cells;
}

/* ---- Margins ---- */

static double *margins_cell(const conditional_sampler *self, const gof_batch *batch, int64_t row,
                            int64_t column)
{
    return gof_batch_row(batch, self->margins[0].index[row] * self->columns +
                                    self->margins[1].index[column]);
}

/* Each row draws its total from an urn of what the columns have left, which is
 * kept in the last row. */
static void margins_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                         gof_batch *batch)
{
    const conditional_sampler *self = (const conditional_sampler *)sampler;
    const conditional_margin *rows = &self->margins[0];
    const conditional_margin *columns = &self->margins[1];
    const double *factorials = tabled ? self->factorials : NULL;
    int64_t last_row = rows->count - 1;
    int64_t last_column = columns->count - 1;
    int32_t lanes = batch->lanes;
    gof_urns urns = {lanes, scratch, NULL, NULL};

    conditional_start(self, batch);
    for (int64_t j = 0; j <= last_column; j++) {
        conditional_fill(margins_cell(self, batch, last_row, j), lanes, columns->total[j]);
    }
    double undealt = self->n;
    for (int64_t i = 0; i < last_row; i++) {
        urns.drawn = margins_cell(self, batch, i, last_column);
        conditional_fill(urns.drawn, lanes, rows->total[i]);
        conditional_fill(urns.total, lanes, undealt);
        for (int64_t j = 0; j < last_column; j++) {
            urns.marked = margins_cell(self, batch, last_row, j);
            gof_urns_deal(&urns, factorials, rng, margins_cell(self, batch, i, j));
        }
        double *corner = margins_cell(self, batch, last_row, last_column);
        for (int32_t lane = 0; lane < lanes; lane++) {
            corner[lane] -= urns.drawn[lane];
        }
        undealt -= rows->total[i];
    }
}

static gof_status margins_init(conditional_sampler *self, const double *observed, int64_t rows,
                               gof_context *context)
{
    int64_t columns = self->columns;
    double *totals = NULL;
    GOF_NEW(context, totals, rows + columns);
    for (int64_t i = 0; i < rows; i++) {
        for (int64_t j = 0; j < columns; j++) {
            totals[i] += observed[i * columns + j];
            totals[rows + j] += observed[i * columns + j];
        }
    }
    GOF_TRY(conditional_margin_sort(totals, rows, &self->margins[0], context));
    GOF_TRY(conditional_margin_sort(totals + rows, columns, &self->margins[1], context));
    self->gaps = self->margins[0].count * self->margins[1].count < self->cells;
    self->balls = self->n;
    self->base.draw = margins_draw;
    self->base.scratch_per_lane = sizeof(double);
    return GOF_OK;
}

/* ---- Alleles ---- */

static double *alleles_cell(const conditional_sampler *self, const gof_batch *batch, int64_t one,
                            int64_t other)
{
    int64_t high = GOF_MAX(self->margins[0].index[one], self->margins[0].index[other]);
    int64_t low = GOF_MIN(self->margins[0].index[one], self->margins[0].index[other]);
    return gof_batch_row(batch, high * (high + 1) / 2 + low);
}

/* The genes are shuffled into two slots for each individual. An allele's copies
 * fall into first and second slots hypergeometrically, and so does the number of
 * individuals that get both. Its other copies draw their partners from the later
 * alleles, whose unpaired copies are kept on the diagonal.
 *
 * Only the commonest allele can have 2^53 copies, which a double may not hold
 * exactly, so its homozygotes are counted as the individuals that are left. */
static void alleles_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                         gof_batch *batch)
{
    const conditional_sampler *self = (const conditional_sampler *)sampler;
    const conditional_margin *alleles = &self->margins[0];
    const double *factorials = tabled ? self->factorials : NULL;
    int64_t last = alleles->count - 1;
    int32_t lanes = batch->lanes;
    double *total = scratch;
    double *first = total + lanes;
    double *second = first + lanes;
    double *slots = second + lanes;

    conditional_start(self, batch);
    for (int64_t i = 0; i < last; i++) {
        conditional_fill(alleles_cell(self, batch, i, i), lanes, alleles->total[i]);
    }
    double *individuals = alleles_cell(self, batch, last, last);
    conditional_fill(individuals, lanes, self->n);
    for (int64_t i = 0; i < last; i++) {
        double *homozygotes = alleles_cell(self, batch, i, i);
        double *unpaired = alleles_cell(self, batch, i, last);
        conditional_copy(second, homozygotes, lanes);
        conditional_copy(slots, individuals, lanes);
        for (int32_t lane = 0; lane < lanes; lane++) {
            total[lane] = 2 * individuals[lane];
        }
        gof_urns_deal(&(gof_urns){lanes, total, second, slots}, factorials, rng, first);
        conditional_copy(total, individuals, lanes);
        gof_urns_deal(&(gof_urns){lanes, total, first, second}, factorials, rng, homozygotes);
        for (int32_t lane = 0; lane < lanes; lane++) {
            unpaired[lane] = first[lane] + second[lane];
            individuals[lane] -= homozygotes[lane] + unpaired[lane];
            total[lane] = 2 * individuals[lane] + unpaired[lane];
        }
        for (int64_t j = i + 1; j < last; j++) {
            gof_urns partners = {lanes, total, alleles_cell(self, batch, j, j), unpaired};
            gof_urns_deal(&partners, factorials, rng, alleles_cell(self, batch, i, j));
        }
    }
}

static gof_status alleles_init(conditional_sampler *self, const double *observed,
                               gof_context *context)
{
    int64_t count = gof_allele_count(self->cells);
    double *totals = NULL;
    GOF_NEW(context, totals, count);
    gof_allele_totals(observed, count, totals);
    GOF_TRY(conditional_margin_sort(totals, count, &self->margins[0], context));
    self->gaps = self->margins[0].count < count;
    self->balls = 2 * self->n;
    self->base.draw = alleles_draw;
    self->base.scratch_per_lane = 4 * sizeof(double);
    return GOF_OK;
}

/* ---- Pairs ---- */

/* Each pair's total is split by a fair coin, and the diagonal stays as it is. */
static void pairs_draw(const gof_sampler *sampler, bool tabled, gof_rng *rng, void *scratch,
                       gof_batch *batch)
{
    const conditional_sampler *self = (const conditional_sampler *)sampler;
    const double *observed = self->observed;
    int64_t size = self->columns;
    int32_t lanes = batch->lanes;
    gof_chance fair = gof_chance_make(1, 1);
    (void)tabled;
    (void)scratch;

    conditional_start(self, batch);
    for (int64_t i = 0; i < size; i++) {
        conditional_fill(gof_batch_row(batch, i * size + i), lanes, observed[i * size + i]);
        for (int64_t j = 0; j < i; j++) {
            double *below = gof_batch_row(batch, i * size + j);
            double *above = gof_batch_row(batch, j * size + i);
            double total = observed[i * size + j] + observed[j * size + i];
            conditional_fill(above, lanes, total);
            if (total == 0) {
                conditional_fill(below, lanes, 0);
                continue;
            }
            gof_binomial_draw(&fair, above, lanes, rng, below);
            for (int32_t lane = 0; lane < lanes; lane++) {
                above[lane] -= below[lane];
            }
        }
    }
}

static gof_status pairs_init(conditional_sampler *self, const double *observed,
                             gof_context *context)
{
    double *copy = NULL;
    GOF_NEW(context, copy, self->cells);
    memcpy(copy, observed, (size_t)self->cells * sizeof *copy);
    self->observed = copy;
    self->base.draw = pairs_draw;
    return GOF_OK;
}

/* ---- All three ---- */

static gof_status conditional_tabulate(gof_sampler *sampler, gof_context *context)
{
    conditional_sampler *self = (conditional_sampler *)sampler;
    return gof_factorials_build(self->balls, &self->factorials, context);
}

gof_status gof_sampler_conditional(gof_conditioning conditioning, const double *observed,
                                   int64_t rows, int64_t columns, gof_sampler **out,
                                   gof_context *context)
{
    conditional_sampler *self = NULL;
    GOF_NEW(context, self, 1);
    self->cells = rows * columns;
    self->columns = columns;
    self->n = gof_sum_array(observed, self->cells);
    if (conditioning == GOF_CONDITION_MARGINS) {
        GOF_TRY(margins_init(self, observed, rows, context));
    } else if (conditioning == GOF_CONDITION_ALLELES) {
        GOF_TRY(alleles_init(self, observed, context));
    } else {
        GOF_TRY(pairs_init(self, observed, context));
    }
    if (self->balls > 0 && self->balls <= GOF_FACTORIALS_MAX) {
        /* An entry of the table costs about what it saves in one cell. */
        self->base.tabulate = conditional_tabulate;
        self->base.warmup = self->balls / (double)self->cells;
    }
    *out = &self->base;
    return GOF_OK;
}
