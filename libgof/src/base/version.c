#include "base/base.h"

const char *gof_version(void)
{
    return GOF_VERSION;
}

int32_t gof_stream_version(void)
{
    return GOF_STREAM_VERSION;
}
