/* The search for a sample size.
 *
 * A statistic climbs by doubling steps until it reaches the target, and bisects.
 * Power can fall as n grows, so it then looks at a few larger n, and climbs on from
 * any that is clearly short. Each n is first tried with a pilot run, which is
 * enough where power is far from the target.
 *
 * A statistic's path depends on its own estimates alone. Those that want the same
 * run share it, and the smallest n goes first, so that paths stay together. */
#include "power/estimate.h"

/* Bisection ends at a gap of 1, or of this part of n, which is below the noise. */
#define SEARCH_RESOLUTION 256
/* The larger n that are looked at, and the part of n that separates them. */
#define SEARCH_PROBES 3
#define SEARCH_PROBE_SPACING 32
/* A pilot has this part of the simulations, and at least this many in each tail. */
#define SEARCH_PILOT_SHARE 16
#define SEARCH_PILOT_TAIL 20
/* Standard errors from the target that make a pilot enough, and a probe short. */
#define SEARCH_PILOT_MARGIN 4
#define SEARCH_PROBE_MARGIN 2

typedef struct search_goal {
    double target;
    int64_t max_n;
    int64_t simulations, pilot; /* equal if a pilot would save too little */
} search_goal;

typedef struct search_path {
    int64_t low;            /* short of the target, or 0 */
    int64_t high;           /* reaches it, or 0 while climbing */
    int64_t step;           /* of the climb */
    int32_t probes;         /* that `high` has passed */
    gof_estimate answer;    /* the last full run that reached the target, or else that at max_n */
    int64_t n, simulations; /* the run that it wants next; n is 0 at the end */
} search_path;

static int64_t search_pilot_size(double alpha, double target, int64_t simulations)
{
    double least = SEARCH_PILOT_TAIL / GOF_MIN(alpha, 1 - target);
    double size = GOF_MAX(least, (double)simulations / SEARCH_PILOT_SHARE);
    return 2 * size <= (double)simulations ? (int64_t)size : simulations;
}

static int64_t search_spacing(int64_t n)
{
    return GOF_MAX(n / SEARCH_PROBE_SPACING, 1);
}

static void search_choose_run(search_path *path, const search_goal *goal)
{
    path->simulations = goal->pilot;
    if (path->high == 0) {
        path->n = path->low < goal->max_n ? GOF_MIN(path->low + path->step, goal->max_n) : 0;
    } else if (path->high - path->low > GOF_MAX(path->high / SEARCH_RESOLUTION, 1)) {
        path->n = path->low + (path->high - path->low) / 2;
    } else if (path->answer.n != path->high) {
        path->n = path->high;
        path->simulations = goal->simulations;
    } else {
        int64_t probe = path->high + (path->probes + 1) * search_spacing(path->high);
        path->n = path->probes < SEARCH_PROBES && probe <= goal->max_n ? probe : 0;
    }
}

/* Whether a pilot tells which side of the target the power is on. */
static bool search_pilot_decides(const gof_estimate *estimate, const search_goal *goal)
{
    /* An estimate of 0 or 1 has no standard error of its own. */
    double at_target = sqrt(goal->target * (1 - goal->target) / (double)goal->pilot);
    double margin = SEARCH_PILOT_MARGIN * GOF_MAX(estimate->standard_error, at_target);
    if (estimate->power < goal->target && estimate->n == goal->max_n) {
        return false; /* the power there is to be reported */
    }
    return fabs(estimate->power - goal->target) > margin;
}

static void search_learn(search_path *path, const gof_estimate *estimate, const search_goal *goal)
{
    bool full = path->simulations == goal->simulations;
    if (!full && !search_pilot_decides(estimate, goal)) {
        path->simulations = goal->simulations;
        return;
    }
    int64_t n = path->n;
    double shortfall = goal->target - estimate->power;
    bool probing = path->high != 0 && n > path->high;
    if (probing && shortfall <= SEARCH_PROBE_MARGIN * estimate->standard_error) {
        path->probes++;
    } else if (shortfall <= 0) {
        path->high = n;
        path->probes = 0;
        path->answer = full ? *estimate : path->answer;
    } else {
        if (path->high == 0) {
            path->step = path->low == 0 ? 1 : 2 * path->step;
        } else if (n >= path->high) {
            path->high = 0;
            path->step = search_spacing(n);
        }
        path->low = n;
        if (n == goal->max_n && !path->answer.reached) {
            path->answer = *estimate;
            path->answer.reached = false;
        }
    }
    search_choose_run(path, goal);
}

/* The path whose run comes first, or NULL if all have ended. */
static const search_path *search_first(const search_path *paths, int32_t count)
{
    const search_path *first = NULL;
    for (const search_path *path = paths; path < paths + count; path++) {
        if (path->n != 0 && (first == NULL || path->n < first->n ||
                             (path->n == first->n && path->simulations < first->simulations))) {
            first = path;
        }
    }
    return first;
}

gof_status gof_search_sample_size(const gof_plan *plan, double target, int64_t max_n,
                                  const gof_options *options, gof_estimate *estimates,
                                  gof_context *context)
{
    int32_t count = options->statistics.count;
    search_goal goal = {target, max_n, options->simulations,
                        search_pilot_size(plan->alpha, target, options->simulations)};
    search_path paths[GOF_MAX_STATISTICS];
    for (int32_t s = 0; s < count; s++) {
        paths[s] = (search_path){.step = 1};
        search_choose_run(&paths[s], &goal);
    }
    for (const search_path *first = search_first(paths, count); first != NULL;
         first = search_first(paths, count)) {
        gof_options run = *options;
        search_path *sharers[GOF_MAX_STATISTICS];
        run.simulations = first->simulations;
        run.statistics.count = 0;
        for (int32_t s = 0; s < count; s++) {
            if (paths[s].n == first->n && paths[s].simulations == first->simulations) {
                sharers[run.statistics.count] = &paths[s];
                run.statistics.items[run.statistics.count++] = options->statistics.items[s];
            }
        }
        int32_t sharing = run.statistics.count;
        GOF_TRY(gof_estimate_power(plan, first->n, &run, estimates, context));
        for (int32_t s = 0; s < sharing; s++) {
            search_learn(sharers[s], &estimates[s], &goal);
        }
    }
    for (int32_t s = 0; s < count; s++) {
        estimates[s] = paths[s].answer;
    }
    return GOF_OK;
}
