#include "engine/verdict.h"

#include "engine/self_check.h"
#include "numerics/numerics.h"

/* The bins' P-values and the chance distance come from this many simulations. */
#define VERDICT_LEAD 10000
/* A run that stops early still gives the bins this many. */
#define VERDICT_LEAST_LEAD 1000

/* Sets the fields that say which statistics are reliable and covered. */
static void verdict_mark(const gof_options *options, const double *levels, gof_outcome *outcome)
{
    bool covered[GOF_MAX_MEASURED] = {false};
    outcome->overall[GOF_FIELD_RELIABLE] = gof_choose_covered(levels, options->combined, covered);
    outcome->overall[GOF_FIELD_LEVEL] = NAN;
    for (int32_t s = 0; s < options->statistics.count; s++) {
        double *fields = outcome->fields[s];
        fields[GOF_FIELD_LEVEL] = levels[s];
        fields[GOF_FIELD_RELIABLE] = gof_is_reliable(levels[s]);
        fields[GOF_FIELD_COVERED] = covered[s] && !isnan(fields[GOF_FIELD_PVALUE]);
        outcome->overall[GOF_FIELD_COVERED] += fields[GOF_FIELD_COVERED];
    }
}

static void verdict_list_lead(const gof_options *options, gof_range *range)
{
    range->listing = true;
    range->lead = GOF_MIN(options->simulations, VERDICT_LEAD);
    range->least = options->by_bin ? GOF_MIN(range->lead, VERDICT_LEAST_LEAD) : 0;
    for (int32_t s = 0; s < GOF_MAX_MEASURED; s++) {
        range->floors[s] = NAN;
    }
}

gof_status gof_verdict_begin(const gof_trial *trial, gof_outcome *outcome, gof_overall *overall,
                             gof_range *range, gof_context *context)
{
    const gof_options *options = trial->options;
    double levels[GOF_MAX_MEASURED];
    gof_self_check_skip(levels);
    if (!outcome->conditional && gof_self_check_applies(&outcome->fit, trial->data->n)) {
        GOF_TRY(gof_self_check(&trial->simulator, &outcome->fit.table, options->seed,
                               options->threads, levels, context));
    }
    verdict_mark(options, levels, outcome);
    verdict_list_lead(options, range);
    gof_overall_start(overall, options->stop_after);
    for (int32_t s = 0; s < options->statistics.count; s++) {
        if (outcome->fields[s][GOF_FIELD_COVERED] != 0) {
            gof_overall_cover(overall, s, trial->thresholds[s]);
        } else if (s >= options->asked && options->stop_after > 0) {
            range->quota[s] = 0; /* it serves only the bins, and must not prolong the run */
        }
    }
    overall->open = overall->count > 1; /* one statistic is its own overall test */
    range->overall = overall;
    return GOF_OK;
}

/* Gives a statistic that served only the bins the P-value that they have. */
static void verdict_judge_by_lead(const gof_records *lead, double threshold, double *fields)
{
    for (int64_t i = 0; i < lead->size; i++) {
        fields[GOF_FIELD_HITS] += lead->items[i].value >= threshold;
    }
    fields[GOF_FIELD_SIMULATIONS] = (double)lead->size;
    gof_fields_complete(fields, 0);
}

/* Keeps what the lead gave. A run that stopped early may have gone past the last simulation that
 * counts, by as much as the threads decided, so the lists are cut there. */
static gof_status verdict_keep_lead(const gof_trial *trial, const gof_range *range,
                                    gof_outcome *outcome, gof_context *lasting)
{
    int64_t used = 0;
    for (int32_t s = 0; s < trial->options->statistics.count; s++) {
        used = GOF_MAX(used, range->used[s]);
    }
    const gof_records *distances = &range->lists[GOF_LIST_DISTANCES];
    const int64_t count = GOF_MIN(used, distances->size);
    gof_sum sum = {0, 0};
    for (int64_t i = 0; i < count; i++) {
        gof_sum_add(&sum, distances->items[i].value);
    }
    outcome->effects[GOF_EFFECT_CHANCE_DISTANCE] =
        GOF_MAX(gof_sum_value(&sum), 0) / (double)count / (2 * trial->data->n);
    outcome->rounding = trial->simulator.rounding;
    for (int32_t s = 0; s < trial->options->statistics.count; s++) {
        const gof_records *lead = &range->lists[GOF_LIST_LEAD + s];
        GOF_TRY(gof_records_append(&outcome->lead[s], lead->items,
                                   GOF_MIN(GOF_MAX(used, range->least), lead->size), lasting));
        if (isnan(outcome->fields[s][GOF_FIELD_PVALUE])) {
            verdict_judge_by_lead(&outcome->lead[s], trial->thresholds[s], outcome->fields[s]);
        }
    }
    return GOF_OK;
}

/* Each end has 2.5% of the refits at or beyond it. */
static gof_status verdict_set_interval(gof_records refits, int64_t counted, double interval[2],
                                       gof_context *context)
{
    while (refits.size > 0 && refits.items[refits.size - 1].table >= (double)counted) {
        refits.size--;
    }
    const int64_t rank = (refits.size + 39) / 40;
    interval[0] = interval[1] = NAN;
    if (rank > 0) {
        GOF_TRY(gof_records_select(&refits, refits.size + 1 - rank, &interval[0], context));
        GOF_TRY(gof_records_select(&refits, rank, &interval[1], context));
    }
    return GOF_OK;
}

gof_status gof_verdict_end(const gof_trial *trial, const gof_range *range, gof_outcome *outcome,
                           gof_context *lasting, gof_context *context)
{
    const gof_options *options = trial->options;
    gof_overall *overall = range->overall;
    gof_effects_measure(trial->simulator.null.model, &outcome->fit, &trial->simulator.null,
                        outcome->effects);
    GOF_TRY(verdict_keep_lead(trial, range, outcome, lasting));
    for (int32_t i = 0; options->by_bin && i < outcome->fit.parameter_count; i++) {
        GOF_TRY(verdict_set_interval(range->lists[GOF_LIST_ESTIMATES + i], outcome->lead[0].size,
                                     outcome->intervals[i], context));
    }
    if (overall->count > 1) {
        return gof_overall_finish(overall, &options->statistics, outcome->raw,
                                  &trial->simulator.rounding, options->simulations,
                                  outcome->overall, context);
    }
    memcpy(outcome->overall, outcome->fields[overall->covered[0]],
           GOF_PLAIN_FIELDS * sizeof(double));
    outcome->overall[GOF_FIELD_STATISTIC] = outcome->overall[GOF_FIELD_PVALUE];
    return GOF_OK;
}

/* Simulates the lead alone, from a fixed seed, so that an exact result depends on none. */
static gof_status verdict_simulate_lead(const gof_model *model, const gof_table *data,
                                        const gof_options *options, gof_outcome *outcome,
                                        gof_context *lasting, gof_context *context)
{
    gof_options lead = gof_options_default();
    lead.statistics = options->statistics;
    lead.simulations = VERDICT_LEAD;
    lead.threads = options->threads;
    lead.by_bin = true;
    gof_trial trial;
    gof_range range = {.quota = {GOF_NO_QUOTA}};
    GOF_TRY(gof_trial_init(&trial, model, data, &lead, outcome, context));
    range.end = (VERDICT_LEAD - 1) / trial.simulator.block_size + 1;
    verdict_list_lead(&lead, &range);
    context->muted = true;
    GOF_TRY(gof_trial_count_hits(&trial, &range, context));
    return verdict_keep_lead(&trial, &range, outcome, lasting);
}

/* Bonferroni's bound stands in for the share of tables, which would need their joint law. */
gof_status gof_verdict_of_exact(const gof_model *model, const gof_table *data,
                                const gof_options *options, gof_outcome *outcome,
                                gof_context *lasting, gof_context *context)
{
    double levels[GOF_MAX_MEASURED];
    gof_self_check_skip(levels);
    verdict_mark(options, levels, outcome);
    double smallest = 1;
    for (int32_t s = 0; s < options->combined; s++) {
        const double *fields = outcome->fields[s];
        smallest =
            fields[GOF_FIELD_COVERED] != 0 ? GOF_MIN(smallest, fields[GOF_FIELD_PVALUE]) : smallest;
    }
    outcome->overall[GOF_FIELD_STATISTIC] = smallest;
    gof_fields_set_exact(outcome->overall,
                         GOF_MIN(smallest * outcome->overall[GOF_FIELD_COVERED], 1));
    gof_effects_measure(model, &outcome->fit, NULL, outcome->effects);
    return options->by_bin ? verdict_simulate_lead(model, data, options, outcome, lasting, context)
                           : GOF_OK;
}
