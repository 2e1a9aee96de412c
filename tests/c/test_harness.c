/* Every kind of check can fail. */
#include "check.h"

static void test_false_checks_are_counted(void)
{
    check_state.failures = CHECK_SHOWN; /* so that the failures below are silent */
    int held = CHECK(check_state.tests < 0);
    held += CHECK_EQUAL(INT64_MAX, INT64_MAX - 1);
    held += CHECK_NEAR(1.0, 1.5, 0.25);
    held += CHECK_NEAR(NAN, NAN, INFINITY);
    held += CHECK_SAME(0.0, -0.0);
    bool counted = check_state.failures == CHECK_SHOWN + 5;
    check_state.failures = !(counted && held == 0);
    CHECK_NEAR(INFINITY, INFINITY, 0.0);
}

int main(void)
{
    RUN(test_false_checks_are_counted);
    return check_finish();
}
