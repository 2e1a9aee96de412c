/* The core's own functions against the C library's, in long double. */
#include "numerics/numerics.h"

#include "check.h"
#include "random/rng.h"

#define POINTS 20000

static gof_rng rng;

static double between(double low, double high)
{
    return low + (high - low) * gof_rng_uniform(&rng);
}

static void check_ulps(const char *name, double x, double actual, long double expected, double ulps)
{
    double unit = nextafter(fabs((double)expected), INFINITY) - fabs((double)expected);
    CHECK_THAT(fabsl(actual - expected) <= ulps * unit, "%s(%a) is %a, not %a", name, x, actual,
               (double)expected);
}

static void test_logarithms_and_exponentials(void)
{
    gof_rng_seed(&rng, 1, 0, 0);
    for (int i = 0; i < POINTS; i++) {
        double wide = exp(between(-744, 709));
        double near_one = between(0.5, 2);
        double small = between(-1, 1) * exp(between(-60, 0));
        double power = between(-744, 709);
        check_ulps("log", wide, gof_log(wide), logl(wide), 2);
        check_ulps("log", near_one, gof_log(near_one), logl(near_one), 2);
        check_ulps("log1p", small, gof_log1p(small), log1pl(small), 2);
        check_ulps("log1p", wide, gof_log1p(wide), log1pl(wide), 2);
        check_ulps("exp", power, gof_exp(power), expl(power), 2);
        check_ulps("expm1", small, gof_expm1(small), expm1l(small), 2);
        check_ulps("expm1", power, gof_expm1(power), expm1l(power), 2);
    }
}

static void test_special_values(void)
{
    CHECK_SAME(gof_log(1), 0);
    CHECK_SAME(gof_exp(0), 1);
    CHECK(gof_log(0) == -INFINITY && gof_log1p(-1) == -INFINITY && gof_log(INFINITY) == INFINITY);
    CHECK(gof_exp(-INFINITY) == 0 && gof_exp(710) == INFINITY && gof_expm1(-INFINITY) == -1);
    CHECK(isnan(gof_log(-1)) && isnan(gof_log(NAN)) && isnan(gof_exp(NAN)));
}

static void test_log_gamma(void)
{
    gof_rng_seed(&rng, 2, 0, 0);
    for (int i = 0; i < POINTS; i++) {
        double x = i < 200 ? i + 1 : exp(between(-20, 36));
        double expected = (double)lgammal(x);
        CHECK_NEAR(gof_log_gamma(x), expected, 2e-14 + 8 * GOF_ROUNDOFF * fabs(expected));
    }
}

static void test_the_deviance_does_not_cancel(void)
{
    /* At k = e + d it is d^2 / 2e - d^3 / 6e^2 + d^4 / 12e^3 - ... */
    const double e = 1e12;
    for (int d = -1000; d <= 1000; d += 37) {
        double expected = d * (d / (2 * e)) * (1 - d / (3 * e));
        CHECK_NEAR(gof_deviance(e + d, e), expected, 8 * GOF_ROUNDOFF * expected);
    }
    for (int k = 1; k < 200; k++) {
        double expected = (double)(k * logl(k / 40.5L) - (k - 40.5L));
        CHECK_NEAR(gof_deviance(k, 40.5), expected, 1e-14 * expected);
    }
}

static void test_sums_keep_small_terms(void)
{
    double terms[1002] = {0x1p60};
    for (int i = 1; i <= 1000; i++) {
        terms[i] = 1;
    }
    terms[1001] = -0x1p60;
    CHECK_SAME(gof_sum_array(terms, 1002), 1000);
}

static void test_ordering_keeps_ties_in_place(void)
{
    static double values[1001];
    static int64_t order[1001];
    gof_context context = {0};
    gof_rng_seed(&rng, 3, 0, 0);
    for (int i = 0; i < 1001; i++) {
        values[i] = floor(between(0, 30));
    }
    CHECK_EQUAL(gof_order_descending(values, 1001, order, &context), GOF_OK);
    for (int i = 1; i < 1001; i++) {
        double fall = values[order[i - 1]] - values[order[i]];
        CHECK(fall > 0 || (fall == 0 && order[i - 1] < order[i]));
    }
}

int main(void)
{
    RUN(test_logarithms_and_exponentials);
    RUN(test_special_values);
    RUN(test_log_gamma);
    RUN(test_the_deviance_does_not_cancel);
    RUN(test_sums_keep_small_terms);
    RUN(test_ordering_keeps_ties_in_place);
    return check_finish();
}
