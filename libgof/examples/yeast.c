/* Are yeast cells spread at random? Student counted them in 400 squares, and
 * here a Poisson distribution is fitted to his counts and tested. */
#include <stdio.h>

#include <gof.h>

int main(void)
{
    /* The number of squares with 0, 1, 2, ... cells. */
    const int64_t squares[] = {0, 20, 43, 53, 86, 70, 54, 37, 18, 10, 5, 2, 2};
    const char *const names[] = {"rms", "g2", "chi2", "ft"}; /* the default statistics */
    gof_model *model = NULL;
    gof_options *options = NULL;
    gof_result *result = NULL;
    gof_error error;

    int failed = gof_model_poisson(GOF_FITTED, GOF_DEFAULT, GOF_DEFAULT, 0, &model, &error) ||
                 gof_options_new(&options, &error) || gof_options_set_seed(options, 1, &error) ||
                 gof_test(model, squares, 1, 13, options, &result, &error);
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
    } else {
        printf("%s = %g\n", gof_result_parameter_name(result, 0),
               gof_result_parameter_values(result, 0)[0]);
        for (int32_t s = 0; s < 4; s++) {
            printf("%-5s P = %.3f +- %.3f\n", names[s], gof_result_get(result, s, GOF_FIELD_PVALUE),
                   gof_result_get(result, s, GOF_FIELD_STDERR));
        }
    }
    gof_result_free(result);
    gof_options_free(options);
    gof_model_free(model);
    return failed;
}
