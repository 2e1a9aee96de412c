#include "engine/self_check.h"

#include "engine/extremes.h"
#include "engine/fields.h"
#include "engine/parallel.h"
#include "numerics/numerics.h"
#include "random/single.h"

/* Tables of each kind. A level of 0.05 then has a standard error of about 0.01. Large tables take
 * half as many, since each costs as much as several simulations. */
#define SELF_CHECK_TABLES 1024
#define SELF_CHECK_LARGE_WORK 2048
/* Where every bin expects this many, each table's fit is too close to the truth to matter. */
#define SELF_CHECK_LARGE_EXPECTED 25
/* A table is fitted perfectly if the sum of |k - e| is below this, apart from rounding. */
#define SELF_CHECK_PERFECT 1e-6
/* Tells its streams from those of the test, and of the tables of a batch. */
#define SELF_CHECK_STREAM (-2)

typedef struct self_check_job {
    const gof_simulator *simulator;
    int64_t seed, tables;
    gof_record *values; /* values[(kind * statistics + statistic) * tables + table] */
    bool *perfect;      /* for each table of the first kind */
} self_check_job;

typedef struct self_check_state {
    gof_worker *worker;
    double *tables; /* tables[lane * cells + cell] */
    double *scratch;
} self_check_state;

bool gof_self_check_applies(const gof_fit *fit, double n)
{
    const bool few = fit->free_parameters != GOF_UNKNOWN && fit->free_parameters <= 2;
    if (fit->specified || (few && fit->order == NULL)) {
        return false;
    }
    bool scarce = fit->unbounded;
    for (int64_t j = 0; j < fit->table.bins && !scarce; j++) {
        const double e = n * fit->table.probability[j];
        scarce = e > 0 && e < SELF_CHECK_LARGE_EXPECTED;
    }
    return scarce;
}

static bool self_check_is_perfect(double distance, double n)
{
    return distance < SELF_CHECK_PERFECT + 1024 * GOF_ROUNDOFF * n;
}

void gof_self_check_skip(double levels[GOF_MAX_MEASURED])
{
    for (int32_t s = 0; s < GOF_MAX_MEASURED; s++) {
        levels[s] = NAN;
    }
}

static gof_status self_check_start(void *shared, void **out, gof_context *context)
{
    const gof_simulator *simulator = ((const self_check_job *)shared)->simulator;
    self_check_state *state = NULL;
    GOF_NEW(context, state, 1);
    GOF_TRY(gof_worker_new(simulator, &state->worker, context));
    GOF_NEW(context, state->tables,
            GOF_MAX(simulator->null.cells, GOF_MAX_MEASURED) * simulator->lanes);
    GOF_NEW(context, state->scratch, 2 * (simulator->null.cells + 1));
    *out = state;
    return GOF_OK;
}

/* Replaces each table of the batch with a draw from its own fit. */
static gof_status self_check_redraw(self_check_state *state, gof_context *context)
{
    gof_worker *worker = state->worker;
    gof_batch *batch = &worker->batch;
    const gof_fit *fit = worker->simulator->null.fit;
    const int64_t width = fit->fixed_rows ? fit->columns : batch->cells;
    gof_worker_read_fits(worker, state->tables);
    for (int32_t lane = 0; lane < batch->lanes; lane++) {
        for (int64_t first = 0; first < batch->cells; first += width) {
            double n = fit->fixed_rows ? 0 : batch->total[lane];
            for (int64_t cell = first; fit->fixed_rows && cell < first + width; cell++) {
                n += gof_batch_row(batch, cell)[lane];
            }
            gof_draw_single(state->tables + lane * batch->cells + first, width, n, &worker->rng,
                            state->scratch);
        }
        GOF_TRY(gof_context_advance(context, 0));
    }
    for (int64_t cell = 0; cell < batch->cells; cell++) {
        for (int32_t lane = 0; lane < batch->lanes; lane++) {
            gof_batch_row(batch, cell)[lane] = state->tables[lane * batch->cells + cell];
        }
    }
    return GOF_OK;
}

/* Leaves the values of one kind of table in the worker. */
static gof_status self_check_step(self_check_state *state, int64_t kind, gof_context *context)
{
    gof_worker *worker = state->worker;
    const gof_simulator *simulator = worker->simulator;
    const bool singly = simulator->null.fit->kind->expand != NULL;
    if (singly && kind == 1) {
        memcpy(worker->values, state->tables,
               (size_t)simulator->statistics.count * (size_t)simulator->lanes * sizeof(double));
        return GOF_OK;
    }
    GOF_TRY(kind == 0 ? gof_worker_draw(worker, context) : self_check_redraw(state, context));
    if (singly) {
        return gof_worker_fit_singly(worker, state->tables, context);
    }
    GOF_TRY(gof_worker_refit(worker, true, context));
    return gof_worker_measure(worker, context);
}

static gof_status self_check_batch(void *shared, void *own, int64_t unit, gof_context *context)
{
    const self_check_job *job = shared;
    self_check_state *state = own;
    gof_worker *worker = state->worker;
    const int64_t statistics = job->simulator->statistics.count;
    const int64_t lanes = job->simulator->lanes;
    gof_worker_seek(worker, job->seed, unit);
    worker->tabled = false;
    for (int64_t kind = 0; kind < 2; kind++) {
        gof_worker_report(worker, kind == 0, false);
        GOF_TRY(self_check_step(state, kind, context));
        for (int64_t lane = 0; kind == 0 && lane < lanes; lane++) {
            job->perfect[unit * lanes + lane] =
                self_check_is_perfect(worker->distances[lane], job->simulator->null.n);
        }
        for (int64_t s = 0; s < statistics; s++) {
            gof_record *values = job->values + (kind * statistics + s) * job->tables + unit * lanes;
            for (int64_t lane = 0; lane < lanes; lane++) {
                values[lane].value = worker->values[s * lanes + lane];
            }
        }
    }
    return GOF_OK;
}

/* The share of the tables of the first kind whose statistic is above the critical value.
 *
 * A table that is fitted perfectly is no evidence. Where nearly all are, as when a sparse table's
 * refits fall on the boundary, the share is small however often the others are rejected. So if over
 * three in four are, and the data is not, only the others count. */
static double self_check_level(const self_check_job *job, const gof_record *values, double critical,
                               bool misfit)
{
    int64_t tables[2] = {0, 0}; /* by whether they are perfect */
    int64_t rejected[2] = {0, 0};
    for (int64_t table = 0; table < job->tables; table++) {
        tables[job->perfect[table]]++;
        rejected[job->perfect[table]] += values[table].value > critical;
    }
    if (misfit && tables[true] > 3 * tables[false]) {
        return tables[false] > 0 ? (double)rejected[false] / (double)tables[false] : 1;
    }
    return (double)(rejected[false] + rejected[true]) / (double)job->tables;
}

static gof_status self_check_run(self_check_job *job, bool misfit, int32_t threads, double *levels,
                                 gof_context *context)
{
    const gof_simulator *simulator = job->simulator;
    const int64_t statistics = simulator->statistics.count;
    const int64_t tables = job->tables;
    GOF_NEW(context, job->values, 2 * statistics * tables);
    GOF_NEW(context, job->perfect, tables);
    const gof_job batches = {job, self_check_start, self_check_batch};
    threads = gof_simulator_threads(simulator, 8 * tables / simulator->block_size, threads);
    GOF_TRY(gof_parallel_run(&batches, tables / simulator->lanes, threads, context));
    for (int64_t s = 0; s < statistics; s++) {
        const gof_records second = {job->values + (statistics + s) * tables, tables, tables};
        double critical = 0;
        GOF_TRY(
            gof_records_select(&second, gof_hits_allowed(0.05, tables) + 1, &critical, context));
        critical =
            gof_statistic_widen(&simulator->statistics.items[s], critical, &simulator->rounding);
        levels[s] = self_check_level(job, job->values + s * tables, critical, misfit);
    }
    return GOF_OK;
}

gof_status gof_self_check(const gof_simulator *simulator, const gof_comparison *data, int64_t seed,
                          int32_t threads, double *levels, gof_context *context)
{
    const int64_t tables = SELF_CHECK_TABLES / (simulator->work > SELF_CHECK_LARGE_WORK ? 2 : 1);
    self_check_job job = {simulator, gof_seed_derive(seed, SELF_CHECK_STREAM), tables, NULL, NULL};
    const bool misfit =
        data != NULL && !self_check_is_perfect(gof_comparison_distance(data), data->n);
    gof_context child = gof_context_child(context);
    gof_status status = self_check_run(&job, misfit, threads, levels, &child);
    gof_context_release(&child);
    return status;
}

bool gof_choose_covered(const double *levels, int32_t count, bool *covered)
{
    bool any = false;
    for (int32_t s = 0; s < count; s++) {
        any = any || gof_is_reliable(levels[s]);
    }
    for (int32_t s = 0; s < count; s++) {
        covered[s] = !any || gof_is_reliable(levels[s]);
    }
    return any;
}
