#include "power/estimate.h"

#include "engine/fields.h"
#include "engine/self_check.h"
#include "power/stage.h"

/* The self-check's seed follows those of the stages. */
#define ESTIMATE_CHECK_STREAM (GOF_STAGE_NESTED + 1)

static gof_status estimate_run_stage(gof_stage *stage, gof_context *context)
{
    if (stage->options->executor != NULL) {
        return gof_stage_execute(stage, context);
    }
    return gof_stage_run(stage, 0, stage->options->simulations, context);
}

/* A bound for values that may come from either simulator. */
static gof_rounding estimate_join_rounding(const gof_rounding *a, const gof_rounding *b)
{
    gof_rounding both = *a;
    both.largest = GOF_MIN(a->largest, b->largest);
    both.terms = GOF_MAX(a->terms, b->terms);
    both.expected_error = GOF_MAX(a->expected_error, b->expected_error);
    both.neglected = GOF_MAX(a->neglected, b->neglected);
    both.expanded = a->expanded || b->expanded;
    both.squares = GOF_MAX(a->squares, b->squares);
    return both;
}

/* Sets the overall test's cutoffs, and whether its power is smooth. Spoils the tails. */
static gof_status estimate_calibrate_overall(gof_stage *data, gof_stage *null,
                                             double *const *sorted, const gof_rounding *rounding,
                                             gof_estimate *estimates, gof_context *context)
{
    const gof_statistics *statistics = &data->options->statistics;
    gof_estimate *overall = &estimates[statistics->count];
    gof_records tails[GOF_MAX_MEASURED] = {{0}};
    int32_t count = 0;
    overall->smooth = true;
    for (int32_t s = 0; s < statistics->count; s++) {
        if (overall->covered[s]) {
            tails[count] = null->tails[s].records;
            gof_null_tail_rank(&tails[count++], sorted[s], &statistics->items[s], rounding);
            overall->smooth = overall->smooth && estimates[s].smooth;
        }
    }
    int64_t hits[GOF_CUTOFFS];
    GOF_TRY(gof_null_tail_joint_hits(tails, count, null->allowed, data->options->simulations, hits,
                                     context));
    for (int32_t s = 0; s < statistics->count; s++) {
        for (int32_t i = 0; i < GOF_CUTOFFS; i++) {
            data->joint[s][i] =
                overall->covered[s] && hits[i] >= 0
                    ? gof_statistic_widen(&statistics->items[s], sorted[s][hits[i]], rounding)
                    : INFINITY;
        }
    }
    return GOF_OK;
}

/* Simulates the null distribution, and gives a data stage its cutoffs. Sets `smooth`
 * and `blurred` in the estimates. */
static gof_status estimate_calibrate(gof_stage *data, gof_estimate *estimates, gof_context *context)
{
    const gof_options *options = data->options;
    gof_stage *null = NULL;
    GOF_TRY(gof_stage_new(GOF_STAGE_NULL, data->plan, data->n, options, &null, context));
    GOF_TRY(estimate_run_stage(null, context));
    gof_rounding rounding =
        estimate_join_rounding(&null->simulator.rounding, &data->simulator.rounding);
    double *sorted[GOF_MAX_MEASURED] = {NULL};
    for (int32_t s = 0; s < options->statistics.count; s++) {
        double *cutoffs = data->cutoffs[s];
        GOF_TRY(gof_extremes_trim(&null->tails[s], context));
        GOF_TRY(gof_null_tail_sort(&null->tails[s].records, &sorted[s], context));
        gof_null_tail_cutoffs(sorted[s], null->allowed, options->simulations, cutoffs);
        double critical = cutoffs[GOF_CRITICAL];
        double above = cutoffs[GOF_CRITICAL + GOF_NEARBY];
        const gof_statistic *statistic = &options->statistics.items[s];
        for (int32_t i = 0; i < GOF_CUTOFFS; i++) {
            cutoffs[i] = gof_statistic_widen(statistic, cutoffs[i], &rounding);
        }
        estimates[s].blurred = gof_statistic_is_blurred(statistic, critical, &rounding);
        estimates[s].smooth =
            cutoffs[GOF_CRITICAL - GOF_NEARBY] < critical && cutoffs[GOF_CRITICAL] < above;
    }
    return options->verdict
               ? estimate_calibrate_overall(data, null, sorted, &rounding, estimates, context)
               : GOF_OK;
}

static void estimate_from_outcomes(const gof_stage *stage, const double *outcomes,
                                   gof_estimate *estimate)
{
    int64_t simulations = stage->options->simulations;
    double power = outcomes[1] / (double)simulations;
    /* Nested verdicts are independent, so they have only the binomial variance. */
    double variance = 0;
    if (stage->kind == GOF_STAGE_DATA) {
        double powers[GOF_CUTOFFS];
        double rejected = 0;
        for (int32_t i = GOF_CUTOFFS - 1; i >= 0; i--) {
            rejected += outcomes[i + 1];
            powers[i] = rejected / (double)simulations;
        }
        power = powers[GOF_CRITICAL];
        variance = gof_null_tail_variance(powers, stage->allowed, simulations);
    }
    variance += power * (1 - power) / (double)simulations;
    estimate->power = power;
    estimate->standard_error = sqrt(variance);
}

static gof_status estimate_simulate(const gof_plan *plan, int64_t n, const gof_options *options,
                                    gof_estimate *estimates, gof_context *context)
{
    bool nested = options->calibration == GOF_CALIBRATION_NESTED;
    gof_stage_kind kind = nested ? GOF_STAGE_NESTED : GOF_STAGE_DATA;
    gof_stage *data = NULL;
    GOF_TRY(gof_stage_new(kind, plan, n, options, &data, context));
    if (!nested) {
        gof_context calibration = gof_context_child(context);
        gof_status status = estimate_calibrate(data, estimates, &calibration);
        gof_context_release(&calibration);
        GOF_TRY(status);
    }
    GOF_TRY(estimate_run_stage(data, context));
    for (int32_t test = 0; test < data->tests; test++) {
        estimate_from_outcomes(data, data->outcomes[test], &estimates[test]);
    }
    if (options->verdict && !gof_estimate_has_overall(plan, options)) {
        estimates[data->tests - 1].power = estimates[data->tests - 1].standard_error = NAN;
    }
    return GOF_OK;
}

gof_status gof_estimate_power(const gof_plan *plan, int64_t n, const gof_options *options,
                              gof_estimate *estimates, gof_context *context)
{
    for (int32_t test = 0; test < options->statistics.count + options->verdict; test++) {
        estimates[test] = (gof_estimate){.n = n, .reached = true};
    }
    if (options->verdict) {
        GOF_TRY(gof_estimate_levels(plan, n, options, estimates, context));
    }
    gof_context own = gof_context_child(context);
    gof_status status = estimate_simulate(plan, n, options, estimates, &own);
    gof_context_release(&own);
    return status;
}

/* A blurred critical value does no harm if every data set lies beyond the blur. */
gof_status gof_estimate_check_blur(const gof_estimate *estimate, const gof_statistic *statistic,
                                   gof_error *error)
{
    return estimate->blurred && estimate->power < 1
               ? gof_fail_blurred(statistic, (double)estimate->n, error)
               : GOF_OK;
}

static gof_status estimate_self_check(const gof_plan *plan, int64_t n, const gof_options *options,
                                      double *levels, gof_context *context)
{
    gof_simulator simulator;
    GOF_TRY(gof_simulator_init(&simulator, plan->model, &plan->fit, (double)n, GOF_SOURCE_FIT,
                               &options->statistics, context));
    const int64_t seed = gof_seed_derive(gof_seed_derive(options->seed, n), ESTIMATE_CHECK_STREAM);
    return gof_self_check(&simulator, NULL, seed, options->threads, levels, context);
}

gof_status gof_estimate_levels(const gof_plan *plan, int64_t n, const gof_options *options,
                               gof_estimate *estimates, gof_context *context)
{
    const int32_t count = options->statistics.count;
    double levels[GOF_MAX_MEASURED];
    gof_self_check_skip(levels);
    if (gof_self_check_applies(&plan->fit, (double)n)) {
        gof_context own = gof_context_child(context);
        gof_status status = estimate_self_check(plan, n, options, levels, &own);
        gof_context_release(&own);
        GOF_TRY(status);
    }
    for (int32_t s = 0; s < count; s++) {
        estimates[s].level = levels[s];
        estimates[s].reliable = gof_is_reliable(levels[s]);
    }
    estimates[count].level = NAN;
    estimates[count].reliable = gof_choose_covered(levels, count, estimates[count].covered);
    return GOF_OK;
}

bool gof_estimate_has_overall(const gof_plan *plan, const gof_options *options)
{
    return gof_hits_allowed(plan->alpha, options->simulations) + 1 >= options->statistics.count;
}

int64_t gof_estimate_work(const gof_options *options)
{
    return options->simulations * (options->calibration == GOF_CALIBRATION_NESTED ? 1 : 2);
}
