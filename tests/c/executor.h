/* An executor that runs its tasks in this process, from the last to the first. */
#ifndef GOF_TESTS_EXECUTOR_H
#define GOF_TESTS_EXECUTOR_H

#include "cases.h"

typedef struct local_executor {
    const gof_model *model;
    const gof_options *options; /* the worker's own; may be NULL */
    gof_status status;          /* of gof_task_run, */
    gof_error error;            /* and its message */
} local_executor;

static inline int32_t execute_locally(void *context, gof_tasks *tasks)
{
    local_executor *executor = context;
    for (int64_t i = gof_tasks_count(tasks) - 1; i >= 0; i--) {
        gof_reply *reply = NULL;
        executor->status =
            gof_task_run(executor->model, gof_tasks_bytes(tasks, i), gof_tasks_size(tasks, i),
                         executor->options, &reply, &executor->error);
        bool failed =
            executor->status != GOF_OK || gof_tasks_reply(tasks, i, gof_reply_bytes(reply),
                                                          gof_reply_size(reply), NULL) != GOF_OK;
        gof_reply_free(reply);
        if (failed) {
            return 1;
        }
    }
    return 0;
}

/* As case_run, but through that executor. A worker's failure is returned as the call's. */
static inline gof_status case_run_in_tasks(const test_case *c, int64_t seed, int32_t workers,
                                           case_answer *answer, gof_error *error)
{
    gof_model *model = NULL;
    gof_options *options = NULL;
    local_executor executor = {.status = GOF_OK};
    gof_status status = case_model(c, &model, error);
    executor.model = model;
    if (status == GOF_OK) {
        status = case_options(c, seed, 1, &options, error);
    }
    if (status == GOF_OK) {
        status = gof_options_set_executor(options, execute_locally, &executor, workers, error);
    }
    if (status == GOF_OK) {
        status = case_call_with(c, model, options, answer, error);
    }
    if (status == GOF_ERROR_CALLBACK && executor.status != GOF_OK) {
        status = executor.status;
        *error = executor.error;
    }
    gof_options_free(options);
    gof_model_free(model);
    return status;
}

#endif
