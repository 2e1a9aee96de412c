/* Runs numbered units of work on threads that last for one call. */
#ifndef GOF_PARALLEL_H
#define GOF_PARALLEL_H

#include "base/base.h"

typedef struct gof_job {
    void *shared;
    /* Makes one thread's state, in a context that is released when the job ends.
     * May be NULL. */
    gof_status (*start)(void *shared, void **state, gof_context *context);
    /* Does one unit. Units run in any order, and write only to what is theirs. */
    gof_status (*run)(void *shared, void *state, int64_t unit, gof_context *context);
} gof_job;

/* Runs units 0 to `units` - 1 on at most `threads` threads, the caller's among
 * them, and stops at the first failure. A thread that cannot be started is done
 * without. */
gof_status gof_parallel_run(const gof_job *job, int64_t units, int32_t threads,
                            gof_context *context);

#endif
