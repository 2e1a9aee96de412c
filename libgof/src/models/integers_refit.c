/* The refit of a batch takes up to four passes: all lanes are fitted at once; those that this
 * leaves open are fitted plainly; all are turned into expected counts at once; and then
 * plainly, for a fit that is a limit or lies far from the others. */
#include "models/integers_state.h"

/* The ratios of a long tail approach a limit this close to 1. */
#define INTEGERS_LONG_TAIL 0x1p-5

typedef struct integers_plan {
    gof_lanes_plan lanes;
    bool shared; /* lanes get their expected counts together */
} integers_plan;

/* Whether a law is a member of the class on the whole span, and not a limit. */
static bool integers_is_member(const gof_mixture *law, const gof_span *span)
{
    return law->katz.t > 0 && law->share > 0 && law->atom_share == 0 &&
           law->span.low < law->span.high && law->span.high == span->high &&
           law->span.pooled == span->pooled;
}

gof_status gof_integers_prepare_refit(gof_null *null, gof_context *context)
{
    const gof_integers *state = null->fit->state;
    const gof_family *family = null->model->family;
    const gof_span *span = &state->span;
    const gof_katz *katz = &state->estimate.law.katz;
    integers_plan *plan = NULL;
    GOF_NEW(context, plan, 1);
    gof_lanes_plan *lanes = &plan->lanes;
    lanes->free = family->freedom ? family->freedom(null->model->parameters, span)
                                  : (gof_freedom){.odds = true};
    lanes->span = *span;
    lanes->katz = *katz;
    lanes->last = state->last;
    lanes->top = GOF_MIN(span->pooled ? span->high - 1 : span->high, state->last);
    /* The anchor has a neighbour above where trials are fitted, and is not 0 where that is apart.
     */
    double least = span->low + lanes->free.zeros;
    double most = lanes->free.trials && katz->b < 0 ? GOF_MIN(lanes->top, katz->a - 1) : lanes->top;
    plan->shared = integers_is_member(&state->estimate.law, span) && least <= most;
    lanes->anchor = plan->shared ? gof_katz_mode(katz, least, most) : span->low;
    bool tailed = span->pooled || isinf(span->high);
    lanes->whole = span->low == 0 && span->high >= state->last;
    lanes->memoryless = plan->shared && tailed && !lanes->free.size && katz->a == 1 && katz->b == 1;
    lanes->longest = 16 * (double)null->cells + 4096;

    /* The plain fit has closed forms for a long tail, which the lanes would walk. */
    double start = span->pooled ? span->high : span->low;
    bool long_tail = tailed && katz->b > 0 && !lanes->memoryless && !lanes->whole &&
                     katz->gap < INTEGERS_LONG_TAIL && katz->gap * start < 0.25;
    bool far_tail = span->pooled && !lanes->memoryless &&
                    katz->t * katz->a / katz->gap > span->high + lanes->longest / 8;
    plan->shared = plan->shared && !far_tail && !(long_tail && span->pooled);
    lanes->searched = plan->shared && !(long_tail && !lanes->free.size) &&
                      (!lanes->free.zeros || isnan(lanes->free.zero_odds));
    null->state = plan;
    null->scratch_per_lane = (null->cells + GOF_LANES_ROWS) * (int64_t)sizeof(double);
    return GOF_OK;
}

static gof_mixture integers_fit_plainly(const gof_null *null, gof_lanes *lanes, int64_t lane)
{
    const gof_integers *state = null->fit->state;
    const gof_family *family = null->model->family;
    gof_tally tally = gof_tally_make(lanes->counts + lane, lanes->count,
                                     lanes->plan->anchor + (double)lanes->first,
                                     lanes->final - lanes->first + 1, state->last, &state->span);
    return tally.n > 0
               ? family->estimate(null->model->parameters, &state->span, &tally, &lanes->walker).law
               : state->estimate.law;
}

/* Hands a plain fit to the lanes, if their walk from the anchor can follow it. */
static void integers_adopt(gof_lanes *lanes, int64_t lane, const gof_mixture *law)
{
    const gof_lanes_plan *plan = lanes->plan;
    double base = law->katz.a + law->katz.b * plan->anchor;
    if (!integers_is_member(law, &plan->span) || base < 0) {
        return;
    }
    lanes->scale[lane] = law->katz.t;
    lanes->base[lane] = base;
    lanes->bend[lane] = law->katz.b;
    lanes->gap[lane] = law->katz.gap;
    lanes->share[lane] = law->share;
    lanes->zero_share[lane] = law->zero_share;
    lanes->stage[lane] = GOF_LANE_FITTED;
}

static void integers_spread_plainly(gof_lanes *lanes, int64_t lane, const gof_mixture *law)
{
    gof_spread spread = {.first = lanes->plan->anchor + (double)lanes->first,
                         .cells = lanes->final - lanes->first + 1,
                         .stride = lanes->count,
                         .expected = lanes->expected + lane};
    gof_mixture_spread(law, lanes->total[lane], &spread, &lanes->walker);
    lanes->before[lane] = spread.before;
    lanes->rest[lane] = spread.before + spread.after;
    lanes->squares[lane] = spread.squares;
}

gof_status gof_integers_refit(const gof_null *null, gof_batch *batch, void *scratch,
                              gof_expectation *expectation, gof_context *context)
{
    const integers_plan *plan = null->state;
    int64_t first =
        (int64_t)(plan->lanes.span.low - plan->lanes.anchor) + null->first + batch->begin;
    gof_lanes lanes = {.plan = &plan->lanes,
                       .counts = gof_batch_row(batch, batch->begin),
                       .total = batch->total,
                       .count = batch->lanes,
                       .first = first,
                       .final = first + (batch->end - batch->begin - 1),
                       .walker = {context, GOF_OK, 0}};
    double **rows[GOF_LANES_ROWS + 1] = {&lanes.stage, &lanes.perfect,    &lanes.scale,
                                         &lanes.base,  &lanes.bend,       &lanes.gap,
                                         &lanes.share, &lanes.zero_share, &lanes.before,
                                         &lanes.rest,  &lanes.squares,    &lanes.expected};
    for (int64_t i = 0; i <= GOF_LANES_ROWS; i++) {
        *rows[i] = (double *)scratch + i * lanes.count;
    }
    gof_mixture laws[GOF_MAX_LANES];
    bool known[GOF_MAX_LANES] = {false};
    gof_lanes_fit(&lanes, batch->kernels);
    for (int64_t lane = 0; lane < lanes.count && plan->shared; lane++) {
        if (lanes.stage[lane] == GOF_LANE_OPEN) {
            laws[lane] = integers_fit_plainly(null, &lanes, lane);
            known[lane] = true;
            integers_adopt(&lanes, lane, &laws[lane]);
            GOF_TRY(lanes.walker.status);
        }
    }
    if (plan->shared) {
        gof_lanes_spread(&lanes, batch->kernels);
    }
    for (int64_t lane = 0; lane < lanes.count && lanes.walker.status == GOF_OK; lane++) {
        if (lanes.stage[lane] != GOF_LANE_DONE) {
            gof_mixture law = known[lane] ? laws[lane] : integers_fit_plainly(null, &lanes, lane);
            integers_spread_plainly(&lanes, lane, &law);
        }
    }
    expectation->segments[expectation->count++] = (gof_segment){.form = GOF_FORM_DENSE,
                                                                .cells = batch->end - batch->begin,
                                                                .counts = lanes.counts,
                                                                .expected = lanes.expected};
    expectation->rest = lanes.rest;
    expectation->rest_before = lanes.before;
    expectation->rest_squares = lanes.squares;
    expectation->perfect = lanes.perfect;
    return lanes.walker.status;
}
