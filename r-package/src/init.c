#include "binding.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

/* Any function pointer may be cast by way of void (*)(void) without a warning. */
#define ROUTINE(name, arguments)                                                                   \
    {                                                                                              \
#name, (DL_FUNC)(void (*)(void))libgof_##name, arguments                                   \
    }

static const R_CallMethodDef routines[] = {
    ROUTINE(versions, 0),     ROUTINE(check_model, 1), ROUTINE(test, 1), ROUTINE(test_many, 1),
    ROUTINE(power, 1),        ROUTINE(sample_size, 1), ROUTINE(task, 1), ROUTINE(tally_integers, 1),
    ROUTINE(tally_digits, 2), {NULL, NULL, 0}};

attribute_visible void R_init_libgof(DllInfo *library);

void R_init_libgof(DllInfo *library)
{
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
}
