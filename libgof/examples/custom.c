/* A model of one's own: a distribution that is symmetric about its middle bin.
 * The library calls `fit` on the data, and again on every simulated table. */
#include <stdio.h>

#include <gof.h>

static int32_t fit(void *context, const int64_t *counts, int64_t tables, int64_t bins,
                   double *probabilities)
{
    const double n = *(const double *)context;
    for (int64_t first = 0; first < tables * bins; first += bins) {
        for (int64_t j = 0; j < bins; j++) {
            int64_t pair = counts[first + j] + counts[first + bins - 1 - j];
            probabilities[first + j] = (double)pair / (2 * n);
        }
    }
    return 0;
}

int main(void)
{
    const int64_t ratings[] = {9, 21, 33, 24, 13};
    double n = 100;
    gof_model *model = NULL;
    gof_result *result = NULL;
    gof_error error;

    int failed = gof_model_custom(fit, &n, &model, &error) ||
                 gof_test(model, ratings, 1, 5, NULL, &result, &error);
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
    } else {
        printf("rms P = %.3f\n", gof_result_get(result, 0, GOF_FIELD_PVALUE));
    }
    gof_result_free(result);
    gof_model_free(model);
    return failed;
}
