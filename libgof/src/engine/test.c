#include "engine/test.h"

#include "engine/score.h"
#include "engine/verdict.h"
#include "exact/exact.h"
#include "numerics/numerics.h"

gof_status gof_check_shape(int64_t rows, int64_t columns, gof_error *error)
{
    GOF_TRY(gof_check_bins(rows, error));
    GOF_TRY(gof_check_bins(columns, error));
    return gof_check_bins(rows * columns, error);
}

gof_status gof_check_test_options(const gof_options *options, gof_error *error)
{
    const bool exact = options->method == GOF_METHOD_EXACT;
    const bool partial = options->block_count != GOF_DEFAULT;
    if (exact && (options->stop_after > 0 || partial)) {
        return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                        "the exact method simulates nothing, so %s does not apply: leave it out",
                        partial ? "a range of blocks" : "`stop_after`");
    }
    if (partial && options->method == GOF_METHOD_AUTO) {
        return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                        "a range of blocks needs simulation: use the method \"simulate\"");
    }
    for (int32_t s = 0; options->alternative != GOF_ALTERNATIVE_TWO_SIDED && s < options->asked;
         s++) {
        const gof_statistic *statistic = &options->statistics.items[s];
        if (!gof_statistic_is_score(statistic)) {
            return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                            "a one-sided test has the one statistic score, and %s has no "
                            "direction: leave out `statistics` or `alternative`",
                            statistic->type->name);
        }
    }
    if (partial && options->verdict) {
        return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                        "verdicts do not add up, so `verdict` cannot go with a range of blocks: "
                        "use an executor to share out the work");
    }
    if (partial && options->stop_after > 0) {
        return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                        "runs that stop early do not add up, so `stop_after` cannot go with a "
                        "range of blocks: use an executor to share out the work");
    }
    return GOF_OK;
}

gof_status gof_table_init(gof_table *table, const double *counts, int64_t rows, int64_t columns,
                          gof_error *error)
{
    double n = 0;
    for (int64_t j = 0; j < rows * columns; j++) {
        if (!(counts[j] >= 0 && counts[j] == floor(counts[j]))) {
            return gof_fail_bin(error, GOF_ERROR_INVALID, j,
                                "the count of bin %.0f is %.15g: counts must be whole numbers, "
                                "none negative",
                                (double)j + 1, counts[j]);
        }
        n += counts[j];
    }
    if (n == 0) {
        return gof_fail(error, GOF_ERROR_INVALID,
                        "every count is 0: a test needs at least one draw");
    }
    if (n > (double)GOF_MAX_COUNT) {
        return gof_fail(error, GOF_ERROR_LIMIT,
                        "the counts sum to %.6g, which is past the limit: n must be below 2^53", n);
    }
    *table = (gof_table){.rows = rows, .columns = columns, .n = n, .counts = counts};
    return GOF_OK;
}

gof_status gof_table_read(gof_table *table, const int64_t *counts, int64_t rows, int64_t columns,
                          gof_context *context)
{
    double *copy = NULL;
    GOF_NEW(context, copy, rows * columns);
    for (int64_t j = 0; j < rows * columns; j++) {
        copy[j] = (double)counts[j];
        GOF_TRY(gof_context_poll(context, j));
    }
    return gof_table_init(table, copy, rows, columns, context->error);
}

/* The part of nll that depends on the sizes of the samples alone. */
static double test_size_excess(const gof_fit *fit)
{
    if (!fit->fixed_rows) {
        return gof_factorial_excess(fit->table.n);
    }
    gof_sum excess = {0, 0};
    for (int64_t i = 0; i < fit->rows; i++) {
        double size = gof_sum_array(fit->table.observed + i * fit->columns, fit->columns);
        gof_sum_add(&excess, gof_factorial_excess(size));
    }
    return gof_sum_value(&excess);
}

/* The models of tables with no conditional test, margins and mutual independence, have no score
 * either. */
static gof_status test_check_conditioning(const gof_model *model, bool conditional,
                                          const gof_options *options, gof_error *error)
{
    if (model->kind->conditioning != GOF_CONDITION_NONE) {
        return GOF_OK;
    }
    const bool sided = options->alternative != GOF_ALTERNATIVE_TWO_SIDED;
    if (model->kind->unordered && (conditional || sided)) {
        return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                        "the %s model has no %s test: use Independence(given=...) to test two axes "
                        "within each stratum of the others, or leave out `%s`",
                        model->name, conditional ? "conditional" : "one-sided",
                        conditional ? "conditional" : "alternative");
    }
    if (conditional) {
        return gof_fail(
            error, GOF_ERROR_UNSUPPORTED,
            "the %s model has no conditional test, which is for independence of "
            "two axes, homogeneity, Hardy-Weinberg and symmetry: leave out `conditional`",
            model->name);
    }
    return GOF_OK;
}

gof_status gof_test_observe(const gof_model *model, const gof_table *data,
                            const gof_options *options, gof_outcome *outcome, gof_context *context)
{
    memset(outcome, 0, sizeof *outcome);
    const gof_fit *fit = &outcome->fit;
    GOF_TRY(gof_model_fit(model, data, &outcome->fit, context));
    GOF_TRY(gof_check_statistics(model, fit, &options->statistics, context->error));
    outcome->conditional = options->conditional && !fit->specified;
    GOF_TRY(test_check_conditioning(model, outcome->conditional, options, context->error));
    outcome->size = (gof_table_size){fit->table.n, fit->extent, test_size_excess(fit)};
    for (int32_t s = 0; s < options->statistics.count; s++) {
        const gof_statistic *statistic = &options->statistics.items[s];
        if (gof_statistic_is_score(statistic)) {
            GOF_TRY(gof_score_of_fit(model, fit, &outcome->raw[s], context));
            outcome->raw[s] *= statistic->lambda;
        } else {
            outcome->raw[s] = gof_statistic_raw(statistic, &fit->table);
        }
        outcome->fields[s][GOF_FIELD_STATISTIC] =
            gof_statistic_report(statistic, outcome->raw[s], &outcome->size);
        if (fit->table.bins > GOF_WATCHED_CELLS) {
            GOF_TRY(gof_context_advance(context, 0));
        }
    }
    return GOF_OK;
}

/* A blurred value does no harm where every bin is fitted perfectly, or where most tables lie far
 * above it, as one batch shows. */
static gof_status test_check_blur(const gof_trial *trial, const gof_outcome *outcome,
                                  gof_context *context)
{
    const gof_simulator *simulator = &trial->simulator;
    const gof_rounding *rounding = &simulator->rounding;
    const gof_statistic pearson = gof_statistic_of(GOF_CHI2);
    gof_worker *worker = NULL;
    for (int32_t s = 0; s < trial->options->asked; s++) {
        const gof_statistic *statistic = &simulator->statistics.items[s];
        if (!gof_statistic_is_blurred(statistic, outcome->raw[s], rounding) ||
            gof_statistic_raw(&pearson, &outcome->fit.table) < 1e-9) {
            continue;
        }
        if (worker == NULL) {
            GOF_TRY(gof_worker_new(simulator, &worker, context));
            gof_worker_seek(worker, 0, 0);
            GOF_TRY(gof_worker_step(worker, context));
        }
        int32_t blurred = 0;
        for (int32_t lane = 0; lane < simulator->lanes; lane++) {
            double value = GOF_MAX(worker->values[s * simulator->lanes + lane], outcome->raw[s]);
            blurred += gof_statistic_is_blurred(statistic, value, rounding);
        }
        if (2 * blurred > simulator->lanes && outcome->fit.extent > 1e4 * rounding->n) {
            return gof_fail(context->error, GOF_ERROR_LIMIT,
                            "the largest draw is about %.3g, and the %s model gives some draws so "
                            "little chance that rounding blurs its fit: check that value, or use "
                            "a family with a long tail",
                            outcome->fit.extent, simulator->null.model->name);
        }
        if (2 * blurred > simulator->lanes) {
            return gof_fail_blurred(statistic, rounding->n, context->error);
        }
    }
    return GOF_OK;
}

gof_status gof_trial_init(gof_trial *trial, const gof_model *model, const gof_table *data,
                          const gof_options *options, const gof_outcome *outcome,
                          gof_context *context)
{
    trial->data = data;
    trial->options = options;
    GOF_TRY(gof_simulator_init(&trial->simulator, model, &outcome->fit, data->n,
                               outcome->conditional ? GOF_SOURCE_CONDITIONAL : GOF_SOURCE_FIT,
                               &options->statistics, context));
    for (int32_t s = 0; s < options->statistics.count; s++) {
        trial->thresholds[s] = gof_statistic_threshold(&options->statistics.items[s],
                                                       outcome->raw[s], &trial->simulator.rounding);
        trial->beyond[s] = outcome->raw[s] < INFINITY
                               ? gof_threshold_beyond_ties(outcome->raw[s], trial->thresholds[s])
                               : NAN;
    }
    return test_check_blur(trial, outcome, context);
}

void gof_outcome_complete(gof_outcome *outcome, int32_t statistic, const gof_options *options)
{
    gof_fields_complete(outcome->fields[statistic], options->stop_after);
    if (options->mid_p) {
        gof_fields_halve_ties(outcome->fields[statistic], options->stop_after,
                              outcome->ties[statistic]);
    }
}

static gof_status test_simulate(const gof_model *model, const gof_table *data,
                                const gof_options *options, gof_outcome *outcome,
                                gof_context *lasting, gof_context *context)
{
    gof_trial trial;
    gof_overall overall;
    GOF_TRY(gof_trial_init(&trial, model, data, options, outcome, context));
    outcome->block_size = trial.simulator.block_size;
    gof_range range = {.end = (options->simulations - 1) / outcome->block_size + 1};
    if (options->block_count != GOF_DEFAULT) {
        range.first = GOF_MIN(options->first_block, range.end);
        range.end = GOF_MIN(options->first_block + options->block_count, range.end);
    }
    for (int32_t s = 0; s < options->statistics.count; s++) {
        range.quota[s] = options->stop_after > 0 ? options->stop_after : GOF_NO_QUOTA;
    }
    outcome->start = gof_trial_position(&trial, range.first);
    gof_context_expect(context, gof_trial_position(&trial, range.end) - outcome->start);
    if (options->verdict) {
        GOF_TRY(gof_verdict_begin(&trial, outcome, &overall, &range, context));
    }
    GOF_TRY(gof_trial_count_hits(&trial, &range, context));
    for (int32_t s = 0; s < options->statistics.count; s++) {
        outcome->fields[s][GOF_FIELD_HITS] = (double)range.hits[s];
        outcome->fields[s][GOF_FIELD_SIMULATIONS] = (double)range.used[s];
        outcome->ties[s] = range.ties[s];
        gof_outcome_complete(outcome, s, options);
    }
    return options->verdict ? gof_verdict_end(&trial, &range, outcome, lasting, context) : GOF_OK;
}

/* Sets the outcome's method if it sums. With GOF_METHOD_AUTO, no sum is no failure. */
static gof_status test_sum_exactly(const gof_model *model, const gof_options *options,
                                   gof_outcome *outcome, gof_context *context)
{
    double pvalues[GOF_MAX_MEASURED];
    const gof_exact request = {.model = model,
                               .fit = &outcome->fit,
                               .conditioning = outcome->conditional ? model->kind->conditioning
                                                                    : GOF_CONDITION_NONE,
                               .statistics = options->statistics.items,
                               .raw = outcome->raw,
                               .count = options->combined,
                               .required = options->asked,
                               .mid_p = options->mid_p,
                               .hasty = options->method == GOF_METHOD_AUTO};
    gof_error unwanted;
    unwanted.message[0] = '\0';
    gof_context own = gof_context_child(context);
    own.error = request.hasty ? &unwanted : own.error;
    const gof_status status = gof_exact_pvalues(&request, pvalues, &own);
    gof_context_release(&own);
    if (request.hasty && status != GOF_OK) {
        return status == GOF_ERROR_LIMIT || status == GOF_ERROR_UNSUPPORTED
                   ? GOF_OK
                   : gof_fail(context->error, status, "%s", unwanted.message);
    }
    GOF_TRY(status);
    for (int32_t s = 0; s < options->statistics.count; s++) {
        gof_fields_set_exact(outcome->fields[s], s < request.count ? pvalues[s] : NAN);
    }
    outcome->method = GOF_METHOD_EXACT;
    return GOF_OK;
}

gof_status gof_test_run(const gof_model *model, const gof_table *data, const gof_options *options,
                        gof_outcome *outcome, gof_context *context)
{
    GOF_TRY(gof_test_observe(model, data, options, outcome, context));
    if (options->method != GOF_METHOD_SIMULATE) {
        GOF_TRY(test_sum_exactly(model, options, outcome, context));
    }
    if (outcome->method == GOF_METHOD_EXACT && !options->verdict) {
        return GOF_OK;
    }
    gof_context child = gof_context_child(context);
    gof_status status = outcome->method == GOF_METHOD_EXACT
                            ? gof_verdict_of_exact(model, data, options, outcome, context, &child)
                            : test_simulate(model, data, options, outcome, context, &child);
    gof_context_release(&child);
    return status;
}
