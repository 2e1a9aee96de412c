/* Each cell's term as a function of its count, and the bounds on what is left of a row. */
#include "exact/totals_plan.h"

#include "numerics/numerics.h"
#include "random/alleles.h"
#include "random/conditional.h"

/* Roundoffs within which two sums are the same. Each cell may add as many to a sum's error. */
#define TOTALS_ROUNDOFFS 64

typedef struct totals_cell {
    double observed, expected;
    double weight;     /* of a score */
    int64_t low, high; /* the counts that its totals allow, and those of its kin */
} totals_cell;

static totals_cell totals_cell_at(const gof_totals_plan *plan, const gof_totals_block *block,
                                  int32_t i, int32_t j)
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

static double totals_term(const gof_totals_plan *plan, const totals_cell *cell, double k)
{
    /* No expected count is so small that its logarithm is read. */
    return gof_statistic_is_score(plan->statistic)
               ? cell->weight * k
               : gof_statistic_term(plan->statistic, k, cell->expected, 0);
}

void gof_totals_set_threshold(gof_totals_plan *plan, const gof_question *question)
{
    const bool maximum = plan->statistic->type->combination == GOF_COMBINE_MAX;
    gof_rounding rounding = {.expected_error = 4 * GOF_ROUNDOFF};
    double raw = 0;
    double size = 0; /* of a score's terms */
    for (const gof_totals_block *block = plan->blocks; block < plan->blocks + plan->count;
         block++) {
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

static gof_status totals_new_curve(gof_totals_plan *plan, int64_t low, int64_t high,
                                   gof_curve *curve, double **values)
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

static gof_status totals_tabulate(gof_totals_plan *plan, totals_cell cell, gof_curve *curve)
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
static gof_status totals_share(gof_totals_plan *plan, const gof_curve *term, int64_t copies,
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

static gof_status totals_floor(gof_totals_plan *plan, const gof_curve *own, const gof_curve *later,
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
static gof_status totals_ceiling(gof_totals_plan *plan, const gof_curve *own,
                                 const gof_curve *later, gof_curve *ceiling)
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
static gof_status totals_row_bounds(gof_totals_plan *plan, const gof_totals_block *block,
                                    int32_t row, const gof_curve *terms, gof_bounds *bounds)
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

gof_status gof_totals_make_curves(gof_totals_plan *plan, const gof_totals_block *block,
                                  gof_totals_curves *curves)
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
