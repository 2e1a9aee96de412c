#include "fit/choice.h"

#include "fit/dense.h"
#include "fit/listed.h"

/* Data with fewer bins than this is never looked at for a wide fit. */
#define CHOICE_NARROW 2048
/* Simulations list their values if a batch would span this many, which are at least twice the
 * draws. Such a run takes over ten seconds with a cell for each value. */
#define CHOICE_WIDE 50000

static gof_status choice_fit_as(const gof_model_class *kind, const gof_model *model,
                                const gof_table *data, gof_fit *fit, gof_context *context)
{
    const gof_fit started = {.kind = kind, .draws = data->n, .expected_error = 16 * GOF_ROUNDOFF};
    *fit = started;
    return kind->fit(model, data, fit, context);
}

/* Gives each value from `low` to the largest a bin. A pooled tail takes those above it. */
static gof_status choice_spread_out(const gof_model *model, gof_table *table, gof_context *context)
{
    const double low = (double)model->low;
    const double high = model->high == GOF_DEFAULT ? (double)INFINITY : (double)model->high;
    const double largest = table->values[table->columns - 1];
    if (largest > high && !model->pool_tail) {
        return gof_fail(context->error, GOF_ERROR_INVALID,
                        "the value %.0f has a count, but the %s model ends at %.0f: raise `high`, "
                        "or set `pool_tail`",
                        largest, model->name, high);
    }
    const int64_t bins = (int64_t)(GOF_MIN(largest, high) - low) + 1;
    double *counts = NULL;
    GOF_NEW(context, counts, bins);
    for (int64_t j = 0; j < table->columns; j++) {
        counts[(int64_t)(GOF_MIN(table->values[j], high) - low)] += table->counts[j];
    }
    table->columns = bins;
    table->counts = counts;
    table->values = table->far = NULL;
    return GOF_OK;
}

static gof_status choice_fit_densely(const gof_model_class *kind, const gof_model *model,
                                     gof_table data, gof_fit *fit, gof_context *context)
{
    if (data.values != NULL) {
        GOF_TRY(choice_spread_out(model, &data, context));
    }
    return choice_fit_as(kind, model, &data, fit, context);
}

/* How many values hold all but this share of a fit's mass, from `low` or else from the first such.
 */
static double choice_width(const gof_general *general, double outside, bool from_low,
                           gof_series *series)
{
    const gof_distribution *distribution = &general->estimate.distribution;
    const double low = general->problem.support.low;
    const double last = gof_distribution_edge(distribution, series, low, general->last,
                                              gof_log(outside), 2.0 * GOF_MAX_BINS);
    return from_low || isinf(last) ? last - low
                                   : last - gof_distribution_edge(distribution, series, last, low,
                                                                  gof_log(outside), INFINITY);
}

/* A wide fit that can still have a bin for each value keeps that shape for its result. */
static gof_status choice_fit_wide(const gof_model_class *usual, const gof_model *model,
                                  const gof_table *listed, gof_fit *fit, gof_context *context)
{
    GOF_TRY(choice_fit_as(&gof_listed_class, model, listed, fit, context));
    const gof_general *general = fit->state;
    gof_series series = gof_general_series(general, context);
    if (fit->extent > GOF_MAX_BINS ||
        (isfinite(general->last) && general->last - (double)model->low >= GOF_MAX_BINS) ||
        (!general->estimate.perfect &&
         choice_width(general, GOF_NEGLIGIBLE / (4 * listed->n), true, &series) >= GOF_MAX_BINS)) {
        return series.status;
    }
    const bool wide = !fit->specified && !general->estimate.perfect && !listed->planned &&
                      choice_width(general, 1 / (64 * listed->n), false, &series) >=
                          GOF_MAX(CHOICE_WIDE, 2 * listed->n);
    GOF_TRY(series.status);
    GOF_TRY(choice_fit_densely(wide ? &gof_dense_class : usual, model, *listed, fit, context));
    if (wide) {
        gof_general *dense = fit->state;
        dense->listed = *listed;
        dense->dispersion = general->dispersion;
        fit->kind = &gof_listed_class;
    }
    return GOF_OK;
}

static gof_status choice_fit(const gof_model *model, const gof_table *data, gof_fit *fit,
                             gof_context *context)
{
    const gof_family *family = model->family;
    const bool plain = model->zeros == GOF_ZEROS_PLAIN && gof_model_edges(model) == NULL;
    const gof_model_class *usual = plain && family->fast != NULL ? family->fast : &gof_dense_class;
    const bool endless = model->high == GOF_DEFAULT && !model->pool_tail &&
                         gof_model_edges(model) == NULL && family->own_log_weights == NULL;
    const bool sparse = gof_model_values(model) != NULL || data->values != NULL;
    const double last = gof_model_last(model);
    const bool long_range = isfinite(last) && last - (double)model->low >= GOF_MAX_BINS;
    if (!sparse && !(endless && (family->long_tailed || long_range ||
                                 gof_table_extent(data) >= CHOICE_NARROW))) {
        return choice_fit_as(usual, model, data, fit, context);
    }
    gof_table listed = *data;
    if (listed.values == NULL) {
        GOF_TRY(gof_table_list(model, &listed, context));
    }
    if (listed.values[0] < (double)model->low) {
        return gof_fail(context->error, GOF_ERROR_INVALID,
                        "the value %.0f has a count, but the %s model starts at %.0f: leave such "
                        "draws out, or keep them below a tail",
                        listed.values[0], model->name, (double)model->low);
    }
    const double extent = listed.values[listed.columns - 1] - (double)model->low + 1;
    if (endless && (family->long_tailed ||
                    (data->simulated &&
                     (extent >= CHOICE_NARROW ||
                      (data->similar != NULL && data->similar->kind == &gof_listed_class))))) {
        return choice_fit_as(&gof_listed_class, model, &listed, fit, context);
    }
    if (endless && (long_range || extent >= CHOICE_NARROW)) {
        return choice_fit_wide(usual, model, &listed, fit, context);
    }
    if (model->high == GOF_DEFAULT && extent > GOF_MAX_BINS) {
        return gof_fail_too_wide(model, context->error);
    }
    return choice_fit_densely(usual, model, listed, fit, context);
}

const gof_model_class gof_family_class = {.name = "family", .on_integers = true, .fit = choice_fit};
