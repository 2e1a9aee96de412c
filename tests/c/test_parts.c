/* Work that is cut up: ranges of blocks, and an executor's tasks. */
#include <stdlib.h>

#include "cases.h"
#include "check.h"
#include "executor.h"

static gof_result *run_blocks(const char *name, int64_t seed, int64_t first, int64_t count)
{
    const test_case *c = case_named(name);
    gof_model *model = NULL;
    gof_options *options = NULL;
    gof_result *result = NULL;
    CHECK(case_model(c, &model, NULL) == GOF_OK &&
          case_options(c, seed, 2, &options, NULL) == GOF_OK &&
          gof_options_set_blocks(options, first, count, NULL) == GOF_OK &&
          gof_test(model, case_get(c, "counts")->integers, c->rows, c->columns, options, &result,
                   NULL) == GOF_OK);
    gof_options_free(options);
    gof_model_free(model);
    return result;
}

static gof_status add_and_free(gof_result *sum, gof_result *part)
{
    gof_status status = gof_result_add(sum, part, NULL);
    gof_result_free(part);
    return status;
}

static uint64_t digest_and_free(gof_result *result)
{
    case_answer answer;
    answer_of_result(result, &answer);
    gof_result_free(result);
    return answer.digest;
}

static void test_ranges_of_blocks_add_up(void)
{
    static const char *const names[] = {"mendel_long", "many_bins_long", "poisson_long", "zipf",
                                        "margins"};
    EACH (i, names) {
        case_answer whole;
        CHECK_EQUAL(case_run(case_named(names[i]), 3, 1, GOF_KERNELS_PORTABLE, &whole, NULL),
                    GOF_OK);

        gof_result *sum = run_blocks(names[i], 3, 1, 0);
        CHECK(gof_result_block_size(sum) > 0);
        CHECK_EQUAL(gof_result_get(sum, 0, GOF_FIELD_SIMULATIONS), 0);
        CHECK_EQUAL(add_and_free(sum, run_blocks(names[i], 3, 1, 2)), GOF_OK);
        CHECK_EQUAL(add_and_free(sum, run_blocks(names[i], 3, 3, GOF_MAX_COUNT)), GOF_OK);
        CHECK_EQUAL(add_and_free(sum, run_blocks(names[i], 3, 0, 1)), GOF_OK);
        CHECK_THAT(digest_and_free(sum) == whole.digest, "%s does not add up", names[i]);
    }
}

static void test_parts_that_do_not_belong_are_refused(void)
{
    gof_result *sum = run_blocks("mendel_long", 3, 0, 2);
    CHECK_EQUAL(gof_result_add(sum, sum, NULL), GOF_ERROR_INVALID);
    CHECK_EQUAL(gof_result_add(sum, NULL, NULL), GOF_ERROR_INVALID);
    CHECK_EQUAL(add_and_free(sum, run_blocks("mendel_long", 3, 1, 2)), GOF_ERROR_INVALID);
    CHECK_EQUAL(add_and_free(sum, run_blocks("mendel_long", 3, 3, 2)), GOF_ERROR_INVALID);
    CHECK_EQUAL(add_and_free(sum, run_blocks("mendel_long", 4, 2, 2)), GOF_ERROR_INVALID);
    CHECK_EQUAL(add_and_free(sum, run_blocks("poisson_long", 3, 2, 2)), GOF_ERROR_INVALID);
    CHECK(digest_and_free(sum) == digest_and_free(run_blocks("mendel_long", 3, 0, 2)));
}

static void test_an_executor_changes_nothing(void)
{
    int32_t workers = 0;
    for (const test_case *c = cases_all(); c->name != NULL; c++) {
        case_answer local;
        case_answer remote;
        gof_error error = {0, ""};
        workers = workers % 3 + 1;
        CHECK_EQUAL(case_run(c, 3, 1, gof_kernels_available(), &local, NULL), GOF_OK);
        CHECK_THAT(case_run_in_tasks(c, 3, workers, &remote, &error) == GOF_OK &&
                       local.digest == remote.digest,
                   "%s differs with an executor. %s", c->name, error.message);
    }
}

/* ---- Executors that go wrong. Each gets a local_executor. ---- */

static const char *const shared_out[] = {"mendel_long", "stop_late", "many_long", "power_long"};

static gof_status run_with(const char *name, gof_executor_callback callback)
{
    gof_model *model = NULL;
    gof_options *options = NULL;
    case_answer answer;
    CHECK_EQUAL(case_model(case_named(name), &model, NULL), GOF_OK);
    CHECK_EQUAL(case_options(case_named(name), 3, 1, &options, NULL), GOF_OK);
    local_executor executor = {.model = model};
    CHECK_EQUAL(gof_options_set_executor(options, callback, &executor, 4, NULL), GOF_OK);
    gof_status status = case_call_with(case_named(name), model, options, &answer, NULL);
    gof_options_free(options);
    gof_model_free(model);
    return status;
}

/* A copy of just that size, so that a sanitizer sees a read past its end. */
static uint8_t *copy_of(const uint8_t *bytes, int64_t size)
{
    return memcpy(malloc(size > 0 ? (size_t)size : 1), bytes, (size_t)size);
}

static gof_status run_task(const local_executor *executor, const uint8_t *bytes, int64_t size)
{
    gof_reply *reply = NULL;
    gof_status status = gof_task_run(executor->model, bytes, size, NULL, &reply, NULL);
    CHECK((status == GOF_OK) == (reply != NULL));
    gof_reply_free(reply);
    return status;
}

static int32_t damage_tasks(void *executor, gof_tasks *tasks)
{
    const uint8_t *task = gof_tasks_bytes(tasks, 0);
    const int64_t size = gof_tasks_size(tasks, 0);
    CHECK(gof_tasks_bytes(tasks, -1) == NULL &&
          gof_tasks_size(tasks, gof_tasks_count(tasks)) == -1);
    CHECK_EQUAL(run_task(executor, task, -8), GOF_ERROR_INVALID);
    for (int64_t at = 0; at < size; at++) {
        uint8_t *truncated = copy_of(task, at);
        uint8_t *changed = copy_of(task, size);
        changed[at] ^= (uint8_t)(1 << at % 7);
        bool in_version = at / 8 == 1;
        CHECK_EQUAL(run_task(executor, truncated, at), GOF_ERROR_INVALID);
        CHECK_EQUAL(run_task(executor, changed, size),
                    in_version ? GOF_ERROR_VERSION : GOF_ERROR_INVALID);
        free(truncated);
        free(changed);
    }
    CHECK_EQUAL(run_task(executor, task, size), GOF_OK);
    return 1;
}

static void test_damaged_tasks_are_refused(void)
{
    EACH (i, shared_out) {
        CHECK_EQUAL(run_with(shared_out[i], damage_tasks), GOF_ERROR_CALLBACK);
    }
}

static enum mistake {
    TRUNCATED,
    OTHER_VERSION,
    OTHER_TASK,
    NO_SUCH_TASK,
    ECHOED,
    REPEATED
} mistake;

/* Makes the mistake, ignores its status, and then answers every task properly. */
static int32_t reply_wrongly(void *context, gof_tasks *tasks)
{
    local_executor *executor = context;
    gof_reply *reply = NULL;
    if (!CHECK_EQUAL(gof_task_run(executor->model, gof_tasks_bytes(tasks, 0),
                                  gof_tasks_size(tasks, 0), NULL, &reply, NULL),
                     GOF_OK)) {
        return 1;
    }
    int64_t size = gof_reply_size(reply) - (mistake == TRUNCATED ? 8 : 0);
    uint8_t *bytes = copy_of(gof_reply_bytes(reply), size);
    bytes[8] ^= mistake == OTHER_VERSION;
    int64_t task = mistake == OTHER_TASK ? 1 : mistake == NO_SUCH_TASK ? gof_tasks_count(tasks) : 0;
    gof_tasks_reply(tasks, task, mistake == ECHOED ? gof_tasks_bytes(tasks, 0) : bytes,
                    mistake == ECHOED ? gof_tasks_size(tasks, 0) : size, NULL);
    free(bytes);
    gof_reply_free(reply);
    execute_locally(executor, tasks);
    return 0;
}

static void test_wrong_replies_end_the_call(void)
{
    EACH (i, shared_out) {
        for (mistake = TRUNCATED; mistake <= REPEATED; mistake++) {
            gof_status expected = mistake == REPEATED        ? GOF_OK
                                  : mistake == OTHER_VERSION ? GOF_ERROR_VERSION
                                                             : GOF_ERROR_INVALID;
            CHECK_EQUAL(run_with(shared_out[i], reply_wrongly), expected);
        }
    }
}

static int32_t answer_nothing(void *context, gof_tasks *tasks)
{
    (void)context;
    (void)tasks;
    return 0;
}

static void test_missing_replies_end_the_call(void)
{
    EACH (i, shared_out) {
        CHECK_EQUAL(run_with(shared_out[i], answer_nothing), GOF_ERROR_CALLBACK);
    }
}

/* The other model fits the same tables, so only a check of the model can tell. */
static int32_t use_another_model(void *context, gof_tasks *tasks)
{
    gof_model *other = NULL;
    (void)context;
    CHECK_EQUAL(gof_model_step(&other, NULL), GOF_OK);
    int32_t failed = execute_locally(&(local_executor){.model = other}, tasks);
    gof_model_free(other);
    return failed;
}

static void test_a_worker_with_another_model_is_refused(void)
{
    EACH (i, shared_out) {
        CHECK_THAT(run_with(shared_out[i], use_another_model) != GOF_OK, "%s", shared_out[i]);
    }
}

int main(void)
{
    RUN(test_ranges_of_blocks_add_up);
    RUN(test_parts_that_do_not_belong_are_refused);
    RUN(test_an_executor_changes_nothing);
    RUN(test_damaged_tasks_are_refused);
    RUN(test_wrong_replies_end_the_call);
    RUN(test_missing_replies_end_the_call);
    RUN(test_a_worker_with_another_model_is_refused);
    return check_finish();
}
