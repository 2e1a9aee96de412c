/* Reads a fuzzer's bytes as numbers: mostly ordinary ones, and sometimes extremes. */
#ifndef GOF_TESTS_FUZZ_INPUT_H
#define GOF_TESTS_FUZZ_INPUT_H

#include <float.h>
#include <stddef.h>

#include <gof.h>

typedef struct input {
    const uint8_t *next, *end;
} input;

/* Past the end, every byte is 1. */
static inline int take_byte(input *in)
{
    return in->next < in->end ? *in->next++ : 1;
}

static inline int take_below(input *in, int limit)
{
    return take_byte(in) % limit;
}

/* Mostly from 0 to `limit` - 1. */
static inline int64_t take_integer(input *in, int limit)
{
    static const int64_t extremes[] = {-1,
                                       -2,
                                       INT64_MIN,
                                       INT64_MAX,
                                       GOF_MAX_COUNT,
                                       GOF_MAX_BINS + 1,
                                       INT32_MAX,
                                       GOF_MAX_COUNT / 2};
    int byte = take_byte(in);
    if (byte < 232) {
        return byte % limit;
    }
    if (byte < 248) {
        int shift = take_below(in, byte < 244 ? 8 : 47);
        return (int64_t)take_byte(in) << shift;
    }
    return extremes[byte - 248];
}

/* Mostly from 0 to `limit`. */
static inline double take_real(input *in, double limit)
{
    static const double extremes[] = {NAN,     INFINITY,  -INFINITY,   DBL_MAX,
                                      DBL_MIN, 0x1p-1074, 1 - 0x1p-53, -0.0};
    int byte = take_byte(in);
    if (byte <= 224) {
        return limit * byte / 224;
    }
    if (byte < 248) {
        int exponent = (take_byte(in) - 128) * (byte % 4 == 0 ? 8 : 1) / (byte % 4 == 1 ? 8 : 1);
        return ldexp(byte < 244 ? take_byte(in) / 128.0 : -1, exponent);
    }
    return extremes[byte - 248];
}

#endif
