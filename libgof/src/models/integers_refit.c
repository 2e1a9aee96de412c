#include "models/integers_state.h"

gof_status gof_integers_prepare_refit(gof_null *null, gof_context *context)
{
    (void)context;
    null->scratch_per_lane = (null->cells + 3) * (int64_t)sizeof(double);
    return GOF_OK;
}

gof_status gof_integers_refit(const gof_null *null, gof_batch *batch, void *scratch,
                              gof_expectation *expectation, gof_context *context)
{
    const gof_integers *state = null->fit->state;
    const gof_family *family = null->model->family;
    int64_t lanes = batch->lanes;
    double *rest = scratch;
    double *before = rest + lanes;
    double *squares = before + lanes;
    double *expected = squares + lanes;
    const double *counts = gof_batch_row(batch, batch->begin);
    double first = state->span.low + (double)(null->first + batch->begin);
    int64_t cells = batch->end - batch->begin;
    gof_walker walker = {context, GOF_OK, 0};
    for (int64_t l = 0; l < lanes; l++) {
        gof_tally tally =
            gof_tally_make(counts + l, lanes, first, cells, state->last, &state->span);
        gof_family_fit estimate =
            tally.n > 0 ? family->estimate(null->model->parameters, &state->span, &tally, &walker)
                        : state->estimate;
        gof_spread spread = {first, cells, lanes, expected + l, 0, 0, 0};
        gof_mixture_spread(&estimate.law, batch->total[l], &spread, &walker);
        GOF_TRY(walker.status);
        rest[l] = spread.before + spread.after;
        before[l] = spread.before;
        squares[l] = spread.squares;
    }
    gof_segment *segment = &expectation->segments[expectation->count++];
    segment->form = GOF_FORM_DENSE;
    segment->cells = cells;
    segment->counts = counts;
    segment->expected = expected;
    expectation->rest = rest;
    expectation->rest_before = before;
    expectation->rest_squares = squares;
    return GOF_OK;
}
