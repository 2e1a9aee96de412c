#include "base/base.h"

#include <stdarg.h>
#include <stdio.h>

void gof_error_set(gof_error *error, int64_t bin, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    error->bin = bin;
    if (vsnprintf(error->message, sizeof error->message, format, arguments) < 0) {
        error->message[0] = '\0';
    }
    va_end(arguments);
}
