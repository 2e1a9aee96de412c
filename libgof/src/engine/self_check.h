/* Whether simulating from the fit holds its level.
 *
 * A test takes the fit for the truth. The check asks what that does where the truth is known: it
 * draws tables from the fit, and one more from each of those tables' own fits. If the second kind
 * has smaller statistics than the first, a test of the first kind rejects too often. */
#ifndef GOF_SELF_CHECK_H
#define GOF_SELF_CHECK_H

#include "engine/simulator.h"

/* A statistic that rejects a true model more often than this, at the 5% level, is not reliable. */
#define GOF_RELIABLE_LEVEL 0.10

/* `level` is NaN where the check is skipped. */
static inline bool gof_is_reliable(double level)
{
    return !(level > GOF_RELIABLE_LEVEL);
}

/* Whether the check could fail for n draws from this fit. */
bool gof_self_check_applies(const gof_fit *fit, double n);

/* Writes the levels of a check that does not apply. */
void gof_self_check_skip(double levels[GOF_MAX_MEASURED]);

/* Writes each statistic's level, which depends on the problem and the seed alone. `data` is the
 * table that is being tested, or NULL if there is none. */
gof_status gof_self_check(const gof_simulator *simulator, const gof_comparison *data, int64_t seed,
                          int32_t threads, double *levels, gof_context *context);

/* Marks which of the first `count` statistics an overall test covers: the reliable ones, or all if
 * none is. Returns whether any is. */
bool gof_choose_covered(const double *levels, int32_t count, bool *covered);

#endif
