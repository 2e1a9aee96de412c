/* A table is filled by columns, and its state is what is left of each row and of the column in
 * hand. Genotypes are filled by alleles, the homozygote first, and their state is what is left of
 * each allele. Rare categories go first, which keeps the states few. Strata follow one another. */
#include "exact/fixed_totals.h"

#include "exact/totals_plan.h"
#include "numerics/numerics.h"
#include "random/alleles.h"
#include "random/conditional.h"

/* The most values in all the curves together, and the most bounds. */
#define TOTALS_MAX_VALUES 8388608
#define TOTALS_MAX_BOUNDS 4194304
/* Up to this n, g2 and nll take all rows as kin. That needs a term for every count. */
#define TOTALS_MAX_POOLED 1000

/* ---- Blocks ---- */

static gof_status totals_axis_make(const double *totals, int64_t count, int64_t stride,
                                   gof_totals_axis *axis, gof_context *context)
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
static double totals_log_states(const gof_totals_axis *axis)
{
    double sum = 0;
    for (int32_t i = 0; i < axis->count - 1; i++) {
        sum += gof_log1p(axis->total[i]);
    }
    return sum;
}

/* Adds a stratum, unless its totals leave it only one table. */
static gof_status totals_add_stratum(gof_totals_plan *plan, const gof_strata *strata,
                                     int64_t stratum)
{
    gof_totals_block block = {.first = strata->first[stratum]};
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
        const gof_totals_axis fewer = block.columns;
        block.columns = block.rows;
        block.rows = fewer;
    }
    plan->blocks[plan->count] = block;
    plan->count += block.rows.count > 1 && block.columns.count > 1;
    return gof_context_poll(plan->context, stratum * 64 + 63);
}

static gof_status totals_find_blocks(gof_totals_plan *plan)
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
        gof_totals_block *block = plan->blocks;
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

/* ---- Steps ---- */

static gof_move totals_move(const gof_totals_curves *curves, int32_t one, int32_t other,
                            int32_t row, int32_t column)
{
    const gof_move move = {one, other, &curves->terms[(int64_t)row * curves->width + column]};
    return move;
}

static const gof_bounds *totals_bounds(const gof_totals_curves *curves, int32_t row, int32_t column)
{
    return &curves->bounds[(int64_t)row * (curves->width + 1) + column];
}

/* Adds a step. If it is the block's first, or `column` is not 0, it starts with those totals. */
static gof_status totals_add_step(gof_totals_plan *plan, const gof_totals_block *block, bool first,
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
static gof_status totals_lay_table(gof_totals_plan *plan, const gof_totals_block *block,
                                   const gof_totals_curves *curves)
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
static gof_status totals_lay_genotypes(gof_totals_plan *plan, const gof_totals_block *block,
                                       const gof_totals_curves *curves)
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
static gof_status totals_size(gof_totals_plan *plan)
{
    const gof_statistic_class *type = plan->statistic->type;
    gof_network *network = &plan->network;
    int64_t cells = 0;
    for (gof_totals_block *block = plan->blocks; block < plan->blocks + plan->count; block++) {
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

static gof_status totals_lay_out(gof_totals_plan *plan)
{
    gof_network *network = &plan->network;
    for (const gof_totals_block *block = plan->blocks; block < plan->blocks + plan->count;
         block++) {
        gof_totals_curves curves = {0};
        GOF_TRY(gof_totals_make_curves(plan, block, &curves));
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

static gof_status totals_sum(gof_totals_plan *plan, const gof_question *question, double *pvalue)
{
    GOF_TRY(totals_find_blocks(plan));
    if (plan->count == 0) {
        *pvalue = !question->beyond_ties;
        return GOF_OK;
    }
    GOF_TRY(totals_size(plan));
    gof_totals_set_threshold(plan, question);
    GOF_TRY(totals_lay_out(plan));
    return gof_network_tail(&plan->network, pvalue, plan->context);
}

static gof_status totals_refuse(const gof_totals_plan *plan)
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
    gof_totals_plan plan = {.request = request,
                            .statistic = question->statistic,
                            .alleles = request->conditioning == GOF_CONDITION_ALLELES,
                            .room =
                                TOTALS_MAX_VALUES / (question->effort == GOF_EFFORT_HASTY ? 8 : 1),
                            .network = {.effort = question->effort},
                            .context = &memory};
    const gof_status status = totals_sum(&plan, question, pvalue);
    gof_context_release(&memory);
    return status == GOF_ERROR_LIMIT ? totals_refuse(&plan) : status;
}
