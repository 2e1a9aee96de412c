#include "engine/parallel.h"

#include "base/system.h"

/* Seconds between a thread's reports, so that short units do not queue for the lock. */
#define PARALLEL_PERIOD 0.001

typedef struct parallel_team {
    const gof_job *job;
    int64_t units;
    gof_context *parent; /* used by the calling thread alone */
    gof_lock *lock;      /* guards the rest */
    int64_t next;
    int64_t done; /* work that has not yet been reported to the parent */
    int32_t running;
    gof_status status;
    gof_error error;
} parallel_team;

typedef struct parallel_member {
    parallel_team *team;
    gof_thread *thread;
    bool is_caller;
    int64_t done; /* work that has not yet been reported to the team */
    double due;   /* when it is next to be */
    gof_context context;
    gof_error error;
} parallel_member;

/* Records the first failure, which stops the team. */
static void parallel_fail(parallel_team *team, gof_status status, const gof_error *error)
{
    gof_lock_acquire(team->lock);
    if (team->status == GOF_OK) {
        team->status = status;
        team->error = *error;
    }
    gof_lock_release(team->lock);
}

/* Hands a member's work to the team. The calling thread also passes everyone's on. */
static gof_status parallel_report(parallel_member *member)
{
    parallel_team *team = member->team;
    gof_lock_acquire(team->lock);
    const int64_t done = team->done + member->done;
    team->done = member->is_caller ? 0 : done;
    gof_status status = team->status;
    gof_lock_release(team->lock);
    member->done = 0;
    if (member->is_caller && status == GOF_OK) {
        gof_error error = {-1, ""};
        gof_context parent = *team->parent;
        parent.error = &error;
        status = gof_context_advance(&parent, done);
        if (status != GOF_OK) {
            parallel_fail(team, status, &error);
        }
    }
    return status;
}

static gof_status parallel_relay(void *state, int64_t done)
{
    parallel_member *member = state;
    const double now = gof_clock_seconds();
    member->done += done;
    if (now < member->due) {
        return GOF_OK;
    }
    member->due = now + PARALLEL_PERIOD;
    return parallel_report(member);
}

/* The next unit, or -1 if the job is over. */
static int64_t parallel_claim(parallel_team *team)
{
    if (team->lock == NULL) {
        return team->next < team->units ? team->next++ : -1;
    }
    gof_lock_acquire(team->lock);
    int64_t unit = team->status == GOF_OK && team->next < team->units ? team->next++ : -1;
    gof_lock_release(team->lock);
    return unit;
}

static gof_status parallel_work(parallel_team *team, gof_context *context)
{
    const gof_job *job = team->job;
    void *state = NULL;
    gof_status status = job->start == NULL ? GOF_OK : job->start(job->shared, &state, context);
    for (int64_t unit = 0; status == GOF_OK && (unit = parallel_claim(team)) >= 0;) {
        status = job->run(job->shared, state, unit, context);
    }
    gof_context_release(context);
    return status;
}

static void parallel_serve(void *state)
{
    parallel_member *member = state;
    parallel_team *team = member->team;
    gof_status status = parallel_work(team, &member->context);
    if (status != GOF_OK) {
        parallel_fail(team, status, &member->error);
    }
    gof_lock_acquire(team->lock);
    team->done += member->done;
    member->done = 0;
    team->running--;
    gof_lock_signal(team->lock);
    gof_lock_release(team->lock);
}

/* Waits for the others, and stays ready to cancel them. */
static void parallel_wait(parallel_member *caller)
{
    parallel_team *team = caller->team;
    for (bool running = true; running;) {
        gof_lock_acquire(team->lock);
        if (team->running > 0) {
            gof_lock_wait(team->lock);
        }
        running = team->running > 0;
        gof_lock_release(team->lock);
        (void)parallel_report(caller);
    }
}

static gof_status parallel_run_team(parallel_team *team, int32_t threads, gof_context *context)
{
    parallel_member *members = NULL;
    GOF_NEW(context, members, threads);
    team->running = threads;
    for (int32_t i = threads - 1; i >= 0; i--) {
        parallel_member *member = &members[i];
        member->team = team;
        member->is_caller = i == 0;
        member->context = (gof_context){.error = &member->error,
                                        .kernels = context->kernels,
                                        .relay = parallel_relay,
                                        .member = member,
                                        .muted = context->muted};
        if (i > 0 && (member->thread = gof_thread_start(parallel_serve, member)) == NULL) {
            gof_lock_acquire(team->lock);
            team->running--;
            gof_lock_release(team->lock);
        }
    }
    parallel_serve(&members[0]);
    parallel_wait(&members[0]);
    for (int32_t i = 1; i < threads; i++) {
        if (members[i].thread != NULL) {
            gof_thread_join(members[i].thread);
        }
    }
    if (team->status != GOF_OK && context->error != NULL) {
        *context->error = team->error;
    }
    return team->status;
}

gof_status gof_parallel_run(const gof_job *job, int64_t units, int32_t threads,
                            gof_context *context)
{
    parallel_team team = {.job = job, .units = units, .parent = context};
    gof_context child = gof_context_child(context);
    threads = (int32_t)GOF_MIN(threads, units);
    if (threads <= 1 || (team.lock = gof_lock_new()) == NULL) {
        return parallel_work(&team, &child);
    }
    gof_status status = parallel_run_team(&team, threads, &child);
    gof_context_release(&child);
    gof_lock_free(team.lock);
    return status;
}
