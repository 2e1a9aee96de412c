/* A range is cut into parts, which run in any order and are then added up in order. A
 * part in which a statistic reaches its quota is run again, to find the very hit. */
#include "engine/tally.h"

#include "engine/parallel.h"

#define TALLY_PARTS_PER_THREAD 128
#define TALLY_PARTS_PER_WORKER 4
/* A task is about a second's work, as far as there is room for that many copies of the data. */
#define TALLY_TASK_BLOCKS 4096
#define TALLY_MAX_TASKS 16384
#define TALLY_MAX_TASK_VALUES 33554432
/* Progress is reported after about this many cells. */
#define TALLY_REPORT_CELLS 16384

typedef struct tally_job {
    const gof_trial *trial;
    gof_range *parts;
} tally_job;

int64_t gof_trial_position(const gof_trial *trial, int64_t block)
{
    const int64_t size = trial->simulator.block_size;
    const int64_t simulations = trial->options->simulations;
    return block > simulations / size ? simulations : block * size;
}

/* Counts the first `lanes` of the worker's batch. Returns whether any quota is still open. */
static bool tally_batch(const gof_trial *trial, const gof_worker *worker, int32_t lanes,
                        gof_range *range)
{
    const gof_batch *batch = &worker->batch;
    bool open = false;
    for (int32_t s = 0; s < trial->simulator.statistics.count; s++) {
        const double *values = worker->values + (int64_t)s * batch->lanes;
        const double threshold = trial->thresholds[s];
        if (lanes == batch->lanes && range->quota[s] - range->hits[s] > lanes) {
            range->hits[s] += gof_count_hits(values, lanes, threshold, batch->kernels);
            range->used[s] += lanes;
        } else {
            for (int32_t lane = 0; lane < lanes && range->hits[s] < range->quota[s]; lane++) {
                range->hits[s] += values[lane] >= threshold;
                range->used[s]++;
            }
        }
        open = open || range->hits[s] < range->quota[s];
    }
    return open;
}

static gof_status tally_start(void *shared, void **state, gof_context *context)
{
    const tally_job *job = shared;
    gof_worker *worker = NULL;
    GOF_TRY(gof_worker_new(&job->trial->simulator, &worker, context));
    *state = worker;
    return GOF_OK;
}

static gof_status tally_part(void *shared, void *state, int64_t unit, gof_context *context)
{
    const tally_job *job = shared;
    const gof_trial *trial = job->trial;
    const gof_simulator *simulator = &trial->simulator;
    gof_worker *worker = state;
    gof_range part = job->parts[unit]; /* a copy, so that threads share no cache line */
    int64_t unreported = 0;
    bool open = true;
    for (int64_t block = part.first; open && block < part.end; block++) {
        gof_worker_seek(worker, trial->options->seed, block);
        int64_t left = gof_trial_position(trial, block + 1) - gof_trial_position(trial, block);
        while (open && left > 0) {
            int32_t lanes = (int32_t)GOF_MIN(left, simulator->lanes);
            GOF_TRY(gof_worker_step(worker, context));
            open = tally_batch(trial, worker, lanes, &part);
            left -= lanes;
            unreported += lanes;
            if (unreported * simulator->work >= TALLY_REPORT_CELLS) {
                GOF_TRY(gof_context_advance(context, unreported));
                unreported = 0;
            }
        }
    }
    job->parts[unit] = part;
    return gof_context_advance(context, unreported);
}

static gof_status tally_parts(const gof_trial *trial, gof_range *parts, int64_t count,
                              int32_t threads, gof_context *context)
{
    if (trial->options->executor != NULL) {
        return gof_trial_tally_remotely(trial, parts, count, context);
    }
    tally_job shared = {trial, parts};
    gof_job job = {&shared, tally_start, tally_part};
    return gof_parallel_run(&job, count, threads, context);
}

/* Blocks of `range`, with what is left of its quotas. */
static gof_range tally_next(const gof_range *range, int64_t first, int64_t end)
{
    gof_range part = {.first = first, .end = end};
    for (int32_t s = 0; s < GOF_MAX_STATISTICS; s++) {
        part.quota[s] = range->quota[s] - range->hits[s];
    }
    return part;
}

static gof_status tally_merge(const gof_trial *trial, gof_range *range, gof_range *part,
                              gof_context *context)
{
    const int32_t statistics = trial->simulator.statistics.count;
    gof_range exact = tally_next(range, part->first, part->end);
    bool overran = false;
    for (int32_t s = 0; s < statistics; s++) {
        int64_t quota = exact.quota[s];
        overran = overran || (quota > 0 && quota < part->quota[s] && quota <= part->hits[s]);
    }
    if (overran) {
        gof_context quiet = gof_context_child(context);
        quiet.muted = true;
        gof_status status = tally_parts(trial, &exact, 1, 1, &quiet);
        gof_context_release(&quiet);
        GOF_TRY(status);
        part = &exact;
    }
    for (int32_t s = 0; s < statistics; s++) {
        if (exact.quota[s] > 0) {
            range->hits[s] += part->hits[s];
            range->used[s] += part->used[s];
        }
    }
    return GOF_OK;
}

static int64_t tally_part_count(const gof_trial *trial, int64_t blocks, int32_t threads)
{
    const gof_options *options = trial->options;
    if (options->executor == NULL) {
        return GOF_MIN(threads > 1 ? (int64_t)threads * TALLY_PARTS_PER_THREAD : 1, blocks);
    }
    int64_t count = GOF_MAX(GOF_MIN(blocks / TALLY_TASK_BLOCKS, TALLY_MAX_TASKS),
                            (int64_t)options->workers * TALLY_PARTS_PER_WORKER);
    int64_t room = TALLY_MAX_TASK_VALUES / (trial->data->rows * trial->data->columns);
    return GOF_MIN(GOF_MIN(count, GOF_MAX(room, options->workers)), blocks);
}

static gof_status tally_wave(const gof_trial *trial, gof_range *range, int64_t first,
                             int64_t blocks, gof_context *context)
{
    int32_t threads = gof_simulator_threads(&trial->simulator, blocks, trial->options->threads);
    const int64_t count = tally_part_count(trial, blocks, threads);
    gof_range *parts = NULL;
    GOF_NEW(context, parts, count);
    for (int64_t i = 0; i < count; i++) {
        int64_t size = blocks / count + (i < blocks % count);
        parts[i] = tally_next(range, first, first + size);
        first += size;
    }
    GOF_TRY(tally_parts(trial, parts, count, threads, context));
    for (int64_t i = 0; i < count; i++) {
        GOF_TRY(tally_merge(trial, range, &parts[i], context));
    }
    return GOF_OK;
}

/* With quotas the range goes in waves, each half as long as all before it, so that
 * little is simulated past the last hit that counts. */
gof_status gof_trial_tally(gof_trial *trial, gof_range *range, gof_context *context)
{
    const gof_options *options = trial->options;
    const int64_t least = options->executor != NULL ? 64 * (int64_t)options->workers : 1;
    bool open = true;
    for (int64_t first = range->first; open && first < range->end;) {
        int64_t blocks = range->end - first;
        if (options->stop_after > 0) {
            blocks = GOF_MIN(blocks, GOF_MAX((first - range->first) / 2, least));
        }
        if (options->executor == NULL) {
            GOF_TRY(gof_simulator_reach(&trial->simulator, first + blocks, context));
        }
        gof_context wave = gof_context_child(context);
        gof_status status = tally_wave(trial, range, first, blocks, &wave);
        gof_context_release(&wave);
        GOF_TRY(status);
        first += blocks;
        open = false;
        for (int32_t s = 0; s < options->statistics.count; s++) {
            open = open || range->hits[s] < range->quota[s];
        }
    }
    return GOF_OK;
}
