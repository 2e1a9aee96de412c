#include "engine/many.h"

#include <stdlib.h>

#include "engine/parallel.h"

#define MANY_MAX_TABLES INT32_MAX
/* A thread takes up to so many tables at once, while it still has hundreds of turns. */
#define MANY_MAX_RUN 64
#define MANY_TURNS 256

typedef struct many_job {
    const gof_model *model;
    const gof_stack *stack;
    gof_options options; /* of each test, but for the seed */
    gof_many *many;
    int64_t run; /* tables in a unit of work */
} many_job;

/* What a thread keeps from one table to the next. */
typedef struct many_thread {
    gof_options options;
    gof_error error;
} many_thread;

gof_status gof_many_reject(gof_many *many, int64_t table, gof_status status, const char *message,
                           gof_error *error)
{
    size_t size = strlen(message) + 1;
    many->messages[table] = calloc(1, size);
    if (many->messages[table] == NULL) {
        return gof_fail_memory(error);
    }
    memcpy(many->messages[table], message, size);
    many->statuses[table] = status;
    for (int64_t record = 0; record < many->records; record++) {
        many->values[record * many->tables + table] = NAN;
    }
    return GOF_OK;
}

/* Writes `count` records of one table, and returns the place of its next. */
static double *many_store(const gof_many *many, double *at, const double *values, int32_t count)
{
    for (int32_t i = 0; i < count; i++, at += many->tables) {
        *at = values[i];
    }
    return at;
}

static gof_status many_test(const many_job *job, gof_options *options, int64_t table,
                            gof_context *context)
{
    const gof_stack *stack = job->stack;
    const int64_t start = table * stack->rows * stack->columns;
    gof_table data;
    GOF_TRY(stack->counts != NULL
                ? gof_table_read(&data, stack->counts + start, stack->rows, stack->columns, context)
                : gof_table_init(&data, stack->sent + start, stack->rows, stack->columns,
                                 context->error));
    gof_many *many = job->many;
    options->seed = many->seeds[table];
    gof_outcome outcome;
    GOF_TRY(gof_test_run(job->model, &data, options, &outcome, context));

    double *values = many->values + table;
    values[GOF_MANY_N * many->tables] = data.n;
    values[GOF_MANY_LOGLIK * many->tables] = gof_fit_loglik(&outcome.fit);
    values[GOF_MANY_AIC * many->tables] = gof_fit_aic(&outcome.fit);
    values[GOF_MANY_CONDITIONAL * many->tables] = outcome.conditional;
    for (int64_t j = 0; j < outcome.fit.table.bins; j++) {
        values[GOF_MANY_IMPOSSIBLE * many->tables] += gof_bin_is_impossible(&outcome.fit.table, j);
    }
    values += GOF_MANY_FIELDS * many->tables;
    for (int32_t s = 0; s < many->statistics.count; s++) {
        values = many_store(many, values, outcome.fields[s], many->fields);
    }
    if (options->verdict) {
        values = many_store(many, values, outcome.overall, GOF_FIELDS);
        (void)many_store(many, values, outcome.effects, GOF_EFFECTS);
    }
    return GOF_OK;
}

static gof_status many_start(void *shared, void **state, gof_context *context)
{
    many_thread *thread = NULL;
    GOF_NEW(context, thread, 1);
    thread->options = ((const many_job *)shared)->options;
    *state = thread;
    return GOF_OK;
}

/* A fault of the table is recorded. Any other ends the call. */
static gof_status many_run_table(const many_job *job, many_thread *thread, int64_t table,
                                 gof_context *context)
{
    gof_error *error = &thread->error;
    gof_context own = gof_context_child(context);
    own.error = error;
    own.muted = true;
    gof_status status = many_test(job, &thread->options, table, &own);
    gof_context_release(&own);
    if (status == GOF_ERROR_INVALID || status == GOF_ERROR_LIMIT ||
        status == GOF_ERROR_UNSUPPORTED) {
        GOF_TRY(gof_many_reject(job->many, table, status, error->message, context->error));
    } else if (status != GOF_OK) {
        return gof_fail_bin(context->error, status, error->bin, "%s", error->message);
    }
    return gof_context_advance(context, 1);
}

static gof_status many_run_unit(void *shared, void *state, int64_t unit, gof_context *context)
{
    const many_job *job = shared;
    const int64_t end = GOF_MIN((unit + 1) * job->run, job->stack->tables);
    for (int64_t table = unit * job->run; table < end; table++) {
        GOF_TRY(many_run_table(job, state, table, context));
    }
    return GOF_OK;
}

static gof_status many_allocate(gof_many *many, gof_context *context)
{
    GOF_NEW(context, many->values, many->tables * (many->records + 1));
    GOF_NEW(context, many->seeds, many->tables);
    GOF_NEW(context, many->statuses, many->tables);
    GOF_NEW(context, many->messages, many->tables);
    return GOF_OK;
}

static gof_status many_fill(const gof_model *model, const gof_stack *stack,
                            const gof_options *options, gof_many *many, gof_context *context)
{
    for (int64_t table = 0; table < stack->tables; table++) {
        many->seeds[table] = gof_seed_derive(options->seed, stack->first + table);
    }
    gof_context_expect(context, stack->tables);
    if (options->executor != NULL) {
        return gof_many_run_remotely(stack, options, many, context);
    }
    /* Threads go across the tables, or within each if there are too few. */
    const bool across = stack->tables >= options->threads;
    const int64_t run = GOF_MIN(1 + stack->tables / MANY_TURNS / options->threads, MANY_MAX_RUN);
    many_job shared = {model, stack, *options, many, run};
    shared.options.threads = across ? 1 : options->threads;
    gof_job job = {&shared, many_start, many_run_unit};
    return gof_parallel_run(&job, (stack->tables - 1) / run + 1, across ? options->threads : 1,
                            context);
}

gof_status gof_many_run(const gof_model *model, const gof_stack *stack, const gof_options *options,
                        gof_many **out, gof_context *context)
{
    gof_context memory = {.error = context->error};
    gof_many *many = NULL;
    GOF_NEW(&memory, many, 1);
    many->tables = stack->tables;
    many->statistics = options->statistics;
    many->fields = options->verdict ? GOF_FIELDS : GOF_PLAIN_FIELDS;
    many->records = GOF_MANY_FIELDS + options->statistics.count * many->fields +
                    (options->verdict ? GOF_FIELDS + GOF_EFFECTS : 0);
    gof_status status = many_allocate(many, &memory);
    many->memory.allocations = memory.allocations;
    if (status == GOF_OK) {
        status = many_fill(model, stack, options, many, context);
    }
    if (status != GOF_OK) {
        gof_many_free(many);
        return status;
    }
    *out = many;
    return GOF_OK;
}

static gof_status many_check(const gof_stack *stack, const gof_options *options, gof_error *error)
{
    if (stack->tables < 1 || stack->tables > MANY_MAX_TABLES) {
        return gof_fail(error, stack->tables < 1 ? GOF_ERROR_INVALID : GOF_ERROR_LIMIT,
                        "there are %.0f tables: give from 1 to %.0f", (double)stack->tables,
                        (double)MANY_MAX_TABLES);
    }
    if (options->block_count != GOF_DEFAULT) {
        return gof_fail(error, GOF_ERROR_UNSUPPORTED,
                        "a range of blocks applies to one test: use an executor to share out many");
    }
    GOF_TRY(gof_check_shape(stack->rows, stack->columns, error));
    return gof_check_test_options(options, error);
}

/* Options that apply to none of the tables are the call's fault, and not theirs. */
static gof_status many_check_support(const gof_many *many, gof_error *error)
{
    const char *message = NULL;
    for (int64_t table = 0; table < many->tables; table++) {
        if (many->statuses[table] == GOF_OK) {
            return GOF_OK;
        }
        if (message == NULL && many->statuses[table] == GOF_ERROR_UNSUPPORTED) {
            message = many->messages[table];
        }
    }
    return message == NULL ? GOF_OK : gof_fail(error, GOF_ERROR_UNSUPPORTED, "%s", message);
}

gof_status gof_test_many(const gof_model *model, const int64_t *counts, int64_t tables,
                         int64_t rows, int64_t columns, const gof_options *options, gof_many **out,
                         gof_error *error)
{
    GOF_GUARD(gof_test_many(model, counts, tables, rows, columns, options, out, error));
    if (out == NULL) {
        return gof_fail_null(error, "out");
    }
    *out = NULL;
    if (model == NULL || counts == NULL) {
        return gof_fail_null(error, model == NULL ? "model" : "counts");
    }
    gof_call call;
    gof_call_begin(&call, model, options, GOF_TEST_SIMULATIONS, error);
    const gof_stack stack = {0, tables, rows, columns, counts, NULL};
    GOF_TRY(many_check(&stack, &call.options, error));
    gof_status status = gof_many_run(model, &stack, &call.options, out, &call.context);
    gof_context_release(&call.context);
    if (status == GOF_OK && (status = many_check_support(*out, error)) != GOF_OK) {
        gof_many_free(*out);
        *out = NULL;
    }
    return status;
}

void gof_many_free(gof_many *many)
{
    if (many != NULL) {
        for (int64_t table = 0; many->messages != NULL && table < many->tables; table++) {
            free(many->messages[table]);
        }
        gof_context memory = many->memory;
        gof_context_release(&memory);
    }
}

static const double *many_record(const gof_many *many, int64_t record)
{
    return many != NULL && record < many->records ? many->values + record * many->tables : NULL;
}

const double *gof_many_get(const gof_many *many, int32_t statistic, int32_t field)
{
    bool known = many != NULL && statistic >= 0 && statistic < many->statistics.count &&
                 field >= 0 && field < many->fields;
    return known ? many_record(many, GOF_MANY_FIELDS + statistic * many->fields + field) : NULL;
}

/* One of the `count` records that start `offset` after the statistics'. */
static const double *many_verdict(const gof_many *many, int32_t offset, int32_t index,
                                  int32_t count)
{
    bool known = many != NULL && index >= 0 && index < count;
    return known ? many_record(many, GOF_MANY_FIELDS + many->statistics.count * many->fields +
                                         offset + index)
                 : NULL;
}

const char *gof_many_message(const gof_many *many, int64_t table)
{
    if (many == NULL || table < 0 || table >= many->tables) {
        return NULL;
    }
    return many->messages[table] != NULL ? many->messages[table] : "";
}

int32_t gof_many_conditional(const gof_many *many)
{
    if (many == NULL) {
        return -1;
    }
    for (int64_t table = 0; table < many->tables; table++) {
        if (many->values[GOF_MANY_CONDITIONAL * many->tables + table] == 1) {
            return 1;
        }
    }
    return 0;
}

/* clang-format off */
const double *gof_many_n(const gof_many *many) { return many_record(many, GOF_MANY_N); }
const double *gof_many_impossible_count(const gof_many *many) { return many_record(many, GOF_MANY_IMPOSSIBLE); }
const int64_t *gof_many_seeds(const gof_many *many) { return many ? many->seeds : NULL; }
const gof_status *gof_many_statuses(const gof_many *many) { return many ? many->statuses : NULL; }
const double *gof_many_overall(const gof_many *many, int32_t field) { return many_verdict(many, 0, field, GOF_FIELDS); }
const double *gof_many_effect(const gof_many *many, int32_t effect) { return many_verdict(many, GOF_FIELDS, effect, GOF_EFFECTS); }
int32_t gof_many_find(const gof_many *many, int32_t kind, double lambda) { return many ? gof_statistics_find(&many->statistics, kind, lambda) : -1; }
const double *gof_many_loglik(const gof_many *many) { return many_record(many, GOF_MANY_LOGLIK); }
const double *gof_many_aic(const gof_many *many) { return many_record(many, GOF_MANY_AIC); }
/* clang-format on */
