/* A table is filled by columns, and its state is what is left of each row and of the column in
 * hand. Genotypes are filled by alleles, the homozygote first, and their state is what is left of
 * each allele. Rare categories go first, which keeps the states few. Strata follow one another. */
#include "exact/fixed_totals.h"

#include "exact/network.h"
#include "numerics/numerics.h"
#include "random/alleles.h"
#include "random/conditional.h"

/* The most values in all the curves together, and the most bounds. */
#define TOTALS_MAX_VALUES 8388608
#define TOTALS_MAX_BOUNDS 4194304
/* Up to this n, g2 and nll take all rows as kin. That needs a term for every count. */
#define TOTALS_MAX_POOLED 1000
/* Roundoffs within which two sums are the same. Each cell may add as many to a sum's error. */
#define TOTALS_ROUNDOFFS 64

/* The categories that are not empty, from the rarest. */
typedef struct totals_axis {
    int32_t count;
    int64_t *index; /* an allele's number; a row's and a column's add up to their cell */
    double *total;
} totals_axis;

/* One stratum. Both axes of genotypes are their alleles. */
typedef struct totals_block {
    totals_axis rows, columns;
    int64_t first;
    double n;
    /* The terms are those of equal rows. Given the totals, that moves the sum of k log(k / e) by a
     * constant, and so states that differ only in their order can be merged. */
    bool pooled;
} totals_block;

typedef struct totals_plan {
    const gof_exact *request;
    const gof_statistic *statistic;
    bool alleles;
    int32_t count;
    totals_block *blocks;
    double largest; /* of their n */
    double limit;   /* a term that reaches this makes a hit by itself */
    bool flat;      /* and no other term counts */
    int64_t room;   /* for more values */
    gof_network network;
    gof_context *context;
} totals_plan;

static gof_status totals_axis_make(const double *totals, int64_t count, int64_t stride,
                                   totals_axis *axis, gof_context *context)
{
    int64_t *order = NULL;
    axis->count = (int32_t)gof_count_positive(totals, count);
    GOF_NEW(context, order, count);
    GOF_TRY(gof_order_descending(totals, count, order, context));
    GOF_NEW(context, axis->index, axis->count);
    GOF_NEW(context, axis->total, axis->count);
    for (int32_t i = 0; i < axis->count; i++) {
        axis->index[i] = order[axis->count - 1 - i] * stride;
        axis->total[i] = totals[order[axis->count - 1 - i]];
    }
    return GOF_OK;
}

/* The logarithm of about how many states there are with this axis as the rows. */
static double totals_log_states(const totals_axis *axis)
{
    double sum = 0;
    for (int32_t i = 0; i < axis->count - 1; i++) {
        sum += gof_log1p(axis->total[i]);
    }
    return sum;
}

/* Adds a stratum, unless its totals leave it only one table. */
static gof_status totals_add_stratum(totals_plan *plan, const gof_strata *strata, int64_t stratum)
{
    totals_block block = {.first = strata->first[stratum]};
    double *rows = NULL;
    GOF_NEW(plan->context, rows, strata->rows + strata->columns);
    double *columns = rows + strata->rows;
    for (int64_t i = 0; i < strata->rows; i++) {
        for (int64_t j = 0; j < strata->columns; j++) {
            const double k =
                plan->request->fit->table.observed[gof_strata_cell(strata, stratum, i, j)];
            rows[i] += k;
            columns[j] += k;
            block.n += k;
        }
    }
    GOF_TRY(totals_axis_make(rows, strata->rows, strata->row_stride, &block.rows, plan->context));
    GOF_TRY(totals_axis_make(columns, strata->columns, strata->column_stride, &block.columns,
                             plan->context));
    if (totals_log_states(&block.columns) < totals_log_states(&block.rows)) {
        const totals_axis fewer = block.columns;
        block.columns = block.rows;
        block.rows = fewer;
    }
    plan->blocks[plan->count] = block;
    plan->count += block.rows.count > 1 && block.columns.count > 1;
    return gof_context_poll(plan->context, stratum * 64 + 63);
}

static gof_status totals_find_blocks(totals_plan *plan)
{
    const gof_fit *fit = plan->request->fit;
    const int64_t origin = 0;
    const gof_strata whole = {1, fit->rows, fit->columns, fit->columns, 1, &origin};
    const gof_strata *strata =
        plan->request->conditioning == GOF_CONDITION_STRATA ? fit->strata : &whole;
    if (strata->count > TOTALS_MAX_BOUNDS / 64) {
        return GOF_ERROR_LIMIT;
    }
    GOF_NEW(plan->context, plan->blocks, strata->count);
    if (plan->alleles) {
        const int64_t alleles = gof_allele_count(fit->table.bins);
        totals_block *block = plan->blocks;
        double *copies = NULL;
        GOF_NEW(plan->context, copies, alleles);
        gof_allele_totals(fit->table.observed, alleles, copies);
        GOF_TRY(totals_axis_make(copies, alleles, 1, &block->rows, plan->context));
        block->columns = block->rows;
        block->n = 2 * fit->table.n;
        plan->count = block->rows.count > 1;
    }
    for (int64_t s = 0; !plan->alleles && s < strata->count; s++) {
        GOF_TRY(totals_add_stratum(plan, strata, s));
    }
    return GOF_OK;
}

/* ---- Terms ---- */

typedef struct totals_cell {
    double observed, expected;
    double weight;     /* of a score */
    int64_t low, high; /* the counts that its totals allow, and those of its kin */
} totals_cell;

static totals_cell totals_cell_at(const totals_plan *plan, const totals_block *block, int32_t i,
                                  int32_t j)
{
    const gof_fit *fit = plan->request->fit;
    const gof_model_class *kind = plan->request->model->kind;
    const int64_t bin = plan->alleles
                            ? gof_genotype_cell(block->rows.index[i], block->columns.index[j])
                            : block->first + block->rows.index[i] + block->columns.index[j];
    const bool homozygote = plan->alleles && i == j;
    const double mean = block->n / block->rows.count;
    const double largest = block->rows.total[block->rows.count - 1];
    const double row = block->rows.total[i];
    const double column = block->columns.total[j];
    const bool both = block->pooled && plan->alleles;
    totals_cell cell = {.observed = fit->table.observed[bin]};
    cell.expected =
        (block->pooled ? mean : row) * (both ? mean : column) / block->n / (1 + homozygote);
    cell.high =
        (int64_t)GOF_MIN(block->pooled ? largest : row, both ? largest : column) / (1 + homozygote);
    if (!block->pooled) {
        cell.low = (int64_t)GOF_MAX(row + column - block->n, 0) / (1 + homozygote);
    }
    if (gof_statistic_is_score(plan->statistic)) {
        cell.weight = plan->statistic->lambda * kind->score_weight(fit, bin) *
                      (kind->score_is_standardised ? sqrt(fit->table.n / cell.expected) : 1);
    }
    return cell;
}

static double totals_term(const totals_plan *plan, const totals_cell *cell, double k)
{
    /* No expected count is so small that its logarithm is read. */
    return gof_statistic_is_score(plan->statistic)
               ? cell->weight * k
               : gof_statistic_term(plan->statistic, k, cell->expected, 0);
}

/* Measures the data by the plan's own terms. */
static void totals_set_threshold(totals_plan *plan, const gof_question *question)
{
    const bool maximum = plan->statistic->type->combination == GOF_COMBINE_MAX;
    gof_rounding rounding = {.expected_error = 4 * GOF_ROUNDOFF};
    double raw = 0;
    double size = 0; /* of a score's terms */
    for (const totals_block *block = plan->blocks; block < plan->blocks + plan->count; block++) {
        for (int32_t i = 0; i < block->rows.count; i++) {
            for (int32_t j = plan->alleles ? i : 0; j < block->columns.count; j++) {
                const totals_cell cell = totals_cell_at(plan, block, i, j);
                const double term = totals_term(plan, &cell, cell.observed);
                raw = maximum ? GOF_MAX(raw, term) : raw + term;
                size += fabs(cell.weight) * (double)cell.high;
                rounding.terms += TOTALS_ROUNDOFFS;
            }
        }
        rounding.n += block->n;
    }
    rounding.score_absolute = rounding.terms * GOF_ROUNDOFF * size;
    const double threshold = gof_question_threshold(
        question, raw, gof_statistic_threshold(plan->statistic, raw, &rounding));
    plan->limit = gof_statistic_is_score(plan->statistic) ? HUGE_VAL : threshold;
    plan->flat = maximum || isinf(raw);
    plan->network.threshold = plan->flat ? 1 : threshold;
    plan->network.tolerance = plan->flat ? 0 : TOTALS_ROUNDOFFS * GOF_ROUNDOFF * GOF_MAX(raw, size);
}

static gof_status totals_new_curve(totals_plan *plan, int64_t low, int64_t high, gof_curve *curve,
                                   double **values)
{
    const int64_t size = GOF_MAX(high - low + 1, 0);
    plan->room -= size;
    if (plan->room < 0) {
        return GOF_ERROR_LIMIT;
    }
    GOF_NEW(plan->context, *values, size);
    *curve = (gof_curve){low, high, *values};
    return gof_context_advance(plan->context, 0);
}

static gof_status totals_tabulate(totals_plan *plan, totals_cell cell, gof_curve *curve)
{
    int64_t low = cell.low;
    int64_t high = cell.high;
    if (!gof_statistic_is_score(plan->statistic) &&
        !gof_statistic_counts_below(plan->statistic, plan->limit, cell.expected, cell.high + 1,
                                    &low, &high)) {
        high = -1;
    }
    double *values = NULL;
    GOF_TRY(
        totals_new_curve(plan, GOF_MAX(low, cell.low), GOF_MIN(high, cell.high), curve, &values));
    for (int64_t k = curve->low; !plan->flat && k <= curve->high; k++) {
        values[k - curve->low] = totals_term(plan, &cell, (double)k);
    }
    return GOF_OK;
}

/* An allele's part of a term, by the copies that it gives: half of a heterozygote's, or a
 * homozygote's with straight lines through the odd numbers, which keeps it convex. */
static gof_status totals_share(totals_plan *plan, const gof_curve *term, int64_t copies,
                               gof_curve *share)
{
    double *values = NULL;
    GOF_TRY(totals_new_curve(plan, copies * term->low, copies * term->high, share, &values));
    for (int64_t t = share->low; t <= share->high; t++) {
        values[t - share->low] =
            copies == 1 ? gof_curve_at(term, t) / 2
                        : (gof_curve_at(term, t / 2) + gof_curve_at(term, (t + 1) / 2)) / 2;
    }
    return GOF_OK;
}

static gof_status totals_floor(totals_plan *plan, const gof_curve *own, const gof_curve *later,
                               int64_t total, gof_curve *floor)
{
    const bool empty = own->low > own->high || later->low > later->high;
    double *values = NULL;
    GOF_TRY(totals_new_curve(plan, own->low + later->low,
                             empty ? -1 : GOF_MIN(own->high + later->high, total), floor, &values));
    if (floor->low <= floor->high) {
        gof_curve_convolve(own, later, floor->high, values);
    }
    return GOF_OK;
}

/* A sum of convex terms is greatest when one cell has the whole total. */
static gof_status totals_ceiling(totals_plan *plan, const gof_curve *own, const gof_curve *later,
                                 gof_curve *ceiling)
{
    const bool empty = own->low > 0 || later->low > 0;
    double *values = NULL;
    GOF_TRY(
        totals_new_curve(plan, 0, empty ? -1 : GOF_MIN(own->high, later->high), ceiling, &values));
    for (int64_t t = 0; t <= ceiling->high; t++) {
        const double here = gof_curve_at(own, t) + gof_curve_at(later, 0);
        const double there = gof_curve_at(own, 0) + gof_curve_at(later, t);
        values[t] = GOF_MAX(here, there);
    }
    return GOF_OK;
}

/* Sets bounds[j] for the sum of a row's terms from j on, by what is left of its total. */
static gof_status totals_row_bounds(totals_plan *plan, const totals_block *block, int32_t row,
                                    const gof_curve *terms, gof_bounds *bounds)
{
    static const double zero = 0;
    const int32_t width = block->columns.count;
    const int64_t total = (int64_t)block->rows.total[block->pooled ? block->rows.count - 1 : row];
    bounds[width].floor = bounds[width].ceiling = (gof_curve){0, 0, &zero};
    for (int32_t j = width - 1; j >= 0; j--) {
        gof_curve own = terms[j];
        if (plan->alleles) {
            GOF_TRY(totals_share(plan, &terms[j], 1 + (j == row), &own));
        }
        GOF_TRY(totals_floor(plan, &own, &bounds[j + 1].floor, total, &bounds[j].floor));
        bounds[j].ceiling = own;
        if (j < width - 1) {
            GOF_TRY(totals_ceiling(plan, &own, &bounds[j + 1].ceiling, &bounds[j].ceiling));
        }
    }
    return GOF_OK;
}

/* ---- Steps ---- */

/* A block's curves, by row. A row has a term for each column, and one more pair of bounds. */
typedef struct totals_curves {
    int32_t width;
    gof_curve *terms;
    gof_bounds *bounds;
    bool *kin;
} totals_curves;

static gof_move totals_move(const totals_curves *curves, int32_t one, int32_t other, int32_t row,
                            int32_t column)
{
    const gof_move move = {one, other, &curves->terms[(int64_t)row * curves->width + column]};
    return move;
}

static const gof_bounds *totals_bounds(const totals_curves *curves, int32_t row, int32_t column)
{
    return &curves->bounds[(int64_t)row * (curves->width + 1) + column];
}

static gof_status totals_make_curves(totals_plan *plan, const totals_block *block,
                                     totals_curves *curves)
{
    const int64_t height = block->rows.count;
    const int64_t width = curves->width = block->columns.count;
    /* A table's score tells its rows apart. */
    const bool alike = plan->alleles || !gof_statistic_is_score(plan->statistic);
    GOF_NEW(plan->context, curves->terms, height * width);
    GOF_NEW(plan->context, curves->bounds, height * (width + 1));
    GOF_NEW(plan->context, curves->kin, height);
    for (int32_t i = 0; i < height; i++) {
        gof_curve *terms = curves->terms + i * width;
        for (int32_t j = 0; j < width; j++) {
            if (plan->alleles && j < i) {
                terms[j] = curves->terms[j * width + i];
            } else {
                GOF_TRY(totals_tabulate(plan, totals_cell_at(plan, block, i, j), &terms[j]));
            }
        }
        GOF_TRY(totals_row_bounds(plan, block, i, terms, curves->bounds + i * (width + 1)));
        curves->kin[i] =
            i > 0 && alike && (block->pooled || block->rows.total[i] == block->rows.total[i - 1]);
    }
    return GOF_OK;
}

/* Adds a step. If it is the block's first, or `column` is not 0, it starts with those totals. */
static gof_status totals_add_step(totals_plan *plan, const totals_block *block, bool first,
                                  double column, gof_step **out)
{
    gof_network *network = &plan->network;
    gof_step *step = *out = &network->step[network->steps++];
    step->pool = block->rows.count;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): it is an array of pointers */
    GOF_NEW(plan->context, step->bounds, network->width);
    if (first || column > 0) {
        int32_t *start = NULL;
        GOF_NEW(plan->context, start, network->width);
        start[network->width - 1] = (int32_t)column;
        for (int32_t i = 0; first && i < block->rows.count; i++) {
            start[i] = (int32_t)block->rows.total[i];
        }
        step->start = start;
    }
    return GOF_OK;
}

/* The last row and the last column take what is left. */
static gof_status totals_lay_table(totals_plan *plan, const totals_block *block,
                                   const totals_curves *curves)
{
    const int32_t column = plan->network.width - 1;
    const int32_t last = block->rows.count - 1;
    for (int32_t j = 0; j < curves->width - 1; j++) {
        const bool closing = j == curves->width - 2;
        for (int32_t i = 0; i < last; i++) {
            const int32_t done = i == last - 1 ? last : i;
            gof_step *step = NULL;
            GOF_TRY(totals_add_step(plan, block, i + j == 0, i == 0 ? block->columns.total[j] : 0,
                                    &step));
            for (int32_t row = i; row <= done; row++) {
                step->move[step->moves++] = totals_move(curves, column, row, row, j);
                if (closing) {
                    step->move[step->moves++] = totals_move(curves, row, GOF_NO_TOTAL, row, j + 1);
                }
            }
            for (int32_t row = closing ? done + 1 : 0; row <= last; row++) {
                step->bounds[row] = totals_bounds(curves, row, j + (row <= done));
            }
            step->end = done + 1;
            step->kin = curves->kin;
        }
    }
    return GOF_OK;
}

/* Each allele's heterozygote with the last takes what is left, and so does the last homozygote. */
static gof_status totals_lay_genotypes(totals_plan *plan, const totals_block *block,
                                       const totals_curves *curves)
{
    const int32_t last = block->rows.count - 1;
    for (int32_t a = 0; a < last; a++) {
        for (int32_t b = a; b < last; b++) {
            const int32_t done = b == last - 1 ? last : b;
            gof_step *step = NULL;
            GOF_TRY(totals_add_step(plan, block, b == 0, 0, &step));
            for (int32_t other = b; other <= done; other++) {
                step->move[step->moves++] = totals_move(curves, a, other, a, other);
            }
            if (a == last - 1) {
                step->move[step->moves++] = totals_move(curves, last, last, last, last);
            }
            for (int32_t c = a; a < last - 1 && c <= last; c++) {
                step->bounds[c] = totals_bounds(curves, c, c == a ? done + 1 : a + (c <= done));
            }
            step->first = a + 1;
            step->end = done + 1;
            step->kin = curves->kin;
        }
    }
    return GOF_OK;
}

/* Sizes the network, and says which blocks are pooled. */
static gof_status totals_size(totals_plan *plan)
{
    const gof_statistic_class *type = plan->statistic->type;
    gof_network *network = &plan->network;
    int64_t cells = 0;
    for (totals_block *block = plan->blocks; block < plan->blocks + plan->count; block++) {
        block->pooled = type->total == GOF_TOTAL_DEVIANCE && block->rows.count > 2 &&
                        block->n <= TOTALS_MAX_POOLED;
        network->width = GOF_MAX(network->width, block->rows.count + !plan->alleles);
        cells += (int64_t)block->rows.count * block->columns.count;
        plan->largest = GOF_MAX(plan->largest, block->n);
    }
    if (network->width > GOF_NETWORK_MAX_WIDTH || cells * network->width > TOTALS_MAX_BOUNDS ||
        plan->largest >= INT32_MAX) {
        return GOF_ERROR_LIMIT;
    }
    GOF_NEW(plan->context, network->step, cells);
    return GOF_OK;
}

static gof_status totals_lay_out(totals_plan *plan)
{
    gof_network *network = &plan->network;
    for (const totals_block *block = plan->blocks; block < plan->blocks + plan->count; block++) {
        totals_curves curves = {0};
        GOF_TRY(totals_make_curves(plan, block, &curves));
        /* The step before the block notes its bounds, and the others then add up what is ahead. */
        for (int32_t i = 0; network->steps > 0 && i < block->rows.count; i++) {
            gof_step *before = &network->step[network->steps - 1];
            const gof_bounds *bounds = totals_bounds(&curves, i, 0);
            const int64_t total = (int64_t)block->rows.total[i];
            before->least_ahead += gof_curve_or_infinity(&bounds->floor, total);
            before->most_ahead += gof_curve_or_infinity(&bounds->ceiling, total);
        }
        GOF_TRY(plan->alleles ? totals_lay_genotypes(plan, block, &curves)
                              : totals_lay_table(plan, block, &curves));
    }
    for (int32_t s = network->steps - 2; s >= 0; s--) {
        network->step[s].least_ahead += network->step[s + 1].least_ahead;
        network->step[s].most_ahead += network->step[s + 1].most_ahead;
    }
    return GOF_OK;
}

static gof_status totals_sum(totals_plan *plan, const gof_question *question, double *pvalue)
{
    GOF_TRY(totals_find_blocks(plan));
    if (plan->count == 0) {
        *pvalue = !question->beyond_ties;
        return GOF_OK;
    }
    GOF_TRY(totals_size(plan));
    totals_set_threshold(plan, question);
    GOF_TRY(totals_lay_out(plan));
    return gof_network_tail(&plan->network, pvalue, plan->context);
}

static gof_status totals_refuse(const totals_plan *plan)
{
    const gof_statistic_class *type = plan->statistic->type;
    const char *const simulate = "Keep `conditional` and use simulation (method \"simulate\"), "
                                 "which tests the same hypothesis";
    if (plan->largest >= INT32_MAX) {
        return gof_fail(plan->context->error, GOF_ERROR_LIMIT,
                        "too large for the exact method: where more than one count is free it "
                        "takes fewer than 2^31 %s, and there are %.0f. %s",
                        plan->alleles ? "copies of alleles" : "draws", plan->largest, simulate);
    }
    const bool furthest =
        type->total == GOF_TOTAL_DEVIANCE || gof_statistic_is_score(plan->statistic);
    return gof_fail(
        plan->context->error, GOF_ERROR_LIMIT,
        "too large for the exact method: too many tables have these totals to sum %s over them. "
        "%s%s",
        type->name, simulate,
        furthest ? "" : "; or set `statistics` to nll or g2 alone, whose sums reach further");
}

gof_status gof_tail_given_totals(const gof_exact *request, const gof_question *question,
                                 double *pvalue, gof_context *context)
{
    gof_context memory = gof_context_child(context);
    totals_plan plan = {.request = request,
                        .statistic = question->statistic,
                        .alleles = request->conditioning == GOF_CONDITION_ALLELES,
                        .room = TOTALS_MAX_VALUES / (question->effort == GOF_EFFORT_HASTY ? 8 : 1),
                        .network = {.effort = question->effort},
                        .context = &memory};
    const gof_status status = totals_sum(&plan, question, pvalue);
    gof_context_release(&memory);
    return status == GOF_ERROR_LIMIT ? totals_refuse(&plan) : status;
}
