#include "numerics/numerics.h"

/* Enough for bisection alone to exhaust any range of doubles. */
#define ROOT_MAX_STEPS 4400

double gof_root_find(gof_root_function f, void *state, double low, double high, double guess,
                     double tolerance)
{
    double x = guess >= low && guess <= high ? guess : low / 2 + high / 2;
    double last_step = INFINITY;
    double earlier_step = INFINITY;
    for (int i = 0; i < ROOT_MAX_STEPS; i++) {
        double slope = 0;
        double value = f(state, x, &slope);
        if (value == 0) {
            break;
        }
        if (value < 0) {
            low = x;
        } else {
            high = x;
        }
        double step = slope > 0 && slope <= DBL_MAX ? value / slope : NAN;
        double next = x - step;
        if (next >= low && next <= high && (fabs(step) <= tolerance || next == x)) {
            return next;
        }
        /* Newton's steps must also shrink, or they could creep. */
        if (!(next > low && next < high && fabs(step) <= earlier_step / 2)) {
            next = low / 2 + high / 2;
            if (next <= low || next >= high || high - low <= tolerance) {
                return next;
            }
        }
        earlier_step = last_step;
        last_step = fabs(next - x);
        x = next;
    }
    return x;
}
