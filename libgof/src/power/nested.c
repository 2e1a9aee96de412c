/* Nested calibration: a data set gets its own fit and its own simulated null. */
#include "engine/test.h"
#include "power/stage.h"

/* The first table of the worker's batch, as data in the shape of the plan's fit. */
static gof_status nested_read_table(const gof_stage *stage, const gof_batch *batch,
                                    gof_table *table, gof_context *context)
{
    const gof_fit *fit = &stage->plan->fit;
    const gof_null *null = &stage->simulator.null;
    double *counts = NULL;
    GOF_NEW(context, counts, fit->table.bins);
    bool sparse = stage->simulator.sparse != NULL;
    int64_t end = sparse ? stage->n : batch->end;
    for (int64_t i = sparse ? 0 : batch->begin; i < end; i++) {
        int64_t cell = sparse ? batch->draws[i] : i;
        double count = sparse ? 1 : gof_batch_row(batch, cell)[0];
        /* Cells may go on past the fit's last bin, but `actual` has no mass there. */
        if (count > 0) {
            counts[gof_null_bin(null, cell)] += count;
        }
    }
    *table = (gof_table){fit->rows, fit->columns, (double)stage->n, counts};
    return GOF_OK;
}

/* Simulates until every verdict is settled: a statistic either has more hits than
 * are allowed, or too few simulations left to get there. */
static gof_status nested_simulate(const gof_stage *stage, gof_trial *trial, int64_t seed,
                                  double *rejected, gof_context *context)
{
    gof_simulator *simulator = &trial->simulator;
    gof_worker *worker = NULL;
    GOF_TRY(gof_worker_new(simulator, &worker, context));
    int64_t hits[GOF_MAX_STATISTICS] = {0};
    int64_t simulations = stage->options->simulations;
    bool settled = false;
    for (int64_t done = 0; !settled;) {
        if (done % simulator->block_size == 0) {
            int64_t block = done / simulator->block_size;
            GOF_TRY(gof_simulator_reach(simulator, block + 1, context));
            GOF_TRY(gof_context_advance(context, 0));
            gof_worker_seek(worker, seed, block);
        }
        GOF_TRY(gof_worker_step(worker, context));
        int32_t used = (int32_t)GOF_MIN(simulator->lanes, simulations - done);
        done += used;
        settled = true;
        for (int32_t s = 0; s < simulator->statistics.count; s++) {
            const double *values = worker->values + (int64_t)s * simulator->lanes;
            int32_t whole = used - used % 8;
            hits[s] += gof_count_hits(values, whole, trial->thresholds[s], context->kernels);
            for (int32_t lane = whole; lane < used; lane++) {
                hits[s] += values[lane] >= trial->thresholds[s];
            }
            bool certain = hits[s] + (simulations - done) <= stage->allowed;
            rejected[s] = certain;
            settled = settled && (certain || hits[s] > stage->allowed);
        }
    }
    return GOF_OK;
}

static gof_status nested_judge(const gof_stage *stage, const gof_batch *batch, int64_t seed,
                               double *rejected, gof_context *context)
{
    const gof_model *model = stage->plan->model;
    gof_table table;
    GOF_TRY(nested_read_table(stage, batch, &table, context));

    /* Data that cannot determine the model gets no P-value, and so rejects nothing.
     * A fault of the caller's own fit is another matter. */
    gof_outcome outcome;
    gof_error failure = {0};
    gof_error *error = context->error;
    context->error = &failure;
    gof_status status = gof_test_observe(model, &table, stage->options, &outcome, context);
    context->error = error;
    if (status == GOF_OK) {
        gof_trial trial;
        GOF_TRY(gof_trial_init(&trial, model, &table, stage->options, &outcome, context));
        return nested_simulate(stage, &trial, seed, rejected, context);
    }
    if (status == GOF_ERROR_INVALID && !gof_model_calls_back(model)) {
        memset(rejected, 0, (size_t)stage->options->statistics.count * sizeof *rejected);
        return GOF_OK;
    }
    return gof_fail_bin(error, status, failure.bin, "%s", failure.message);
}

gof_status gof_nested_test(const gof_stage *stage, gof_worker *worker, int64_t index,
                           double *rejected, gof_context *context)
{
    int64_t seed = gof_seed_derive(stage->seed, index);
    gof_worker_seek(worker, gof_seed_derive(seed, 0), 0);
    GOF_TRY(gof_worker_draw(worker, context));
    gof_context inner = gof_context_child(context);
    inner.muted = true;
    gof_status status = nested_judge(stage, &worker->batch, seed, rejected, &inner);
    gof_context_release(&inner);
    return status;
}
