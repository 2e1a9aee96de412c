/* How many throws does it take to catch a die that shows a six one time in four? */
#include <stdio.h>

#include <gof.h>

int main(void)
{
    const double loaded[] = {0.15, 0.15, 0.15, 0.15, 0.15, 0.25};
    const double alpha = 0.05;
    const double power = 0.8;
    gof_model *fair = NULL;
    gof_power_result *needed = NULL;
    gof_error error;

    int failed =
        gof_model_uniform(6, &fair, &error) ||
        gof_sample_size(fair, loaded, 1, 6, alpha, power, GOF_DEFAULT, NULL, &needed, &error);
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
    } else {
        printf("rms needs %.0f throws, for a power of %.3f\n",
               gof_power_result_get(needed, 0, 0, GOF_POWER_N),
               gof_power_result_get(needed, 0, 0, GOF_POWER_POWER));
    }
    gof_power_result_free(needed);
    gof_model_free(fair);
    return failed;
}
