/* One test, from a checked table to its P-values. */
#ifndef GOF_TEST_H
#define GOF_TEST_H

#include "engine/options.h"
#include "models/model.h"

#define GOF_FIELDS (GOF_FIELD_SIMULATIONS + 1)

typedef struct gof_outcome {
    gof_fit fit; /* its arrays belong to the context */
    bool conditional;
    int64_t block_size;
    double fields[GOF_MAX_STATISTICS][GOF_FIELDS];
} gof_outcome;

/* Fails unless the shape is from 1 x 1 to GOF_MAX_BINS bins. */
gof_status gof_check_shape(int64_t rows, int64_t columns, gof_error *error);

/* Fails if one of the statistics has no meaning for the fit. */
gof_status gof_check_statistics(const gof_model *model, const gof_fit *fit,
                                const gof_statistics *statistics, gof_error *error);

/* Checks a caller's counts and converts them. */
gof_status gof_table_read(gof_table *table, const int64_t *counts, int64_t rows, int64_t columns,
                          gof_context *context);

/* Fills in the statistic, hits and simulations, or every field for the exact
 * method. `options` are a gof_call's. */
gof_status gof_test_run(const gof_model *model, const gof_table *data, const gof_options *options,
                        gof_outcome *outcome, gof_context *context);

/* Fills in the P-value, its standard error and its interval from the hits and
 * simulations. */
void gof_fields_complete(double fields[GOF_FIELDS], int64_t stop_after);

#endif
