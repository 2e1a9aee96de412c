/* What every file of the core needs: strict arithmetic, errors, memory and
 * progress. It is included before any system header. */
#ifndef GOF_BASE_H
#define GOF_BASE_H

#if defined(__linux__) && !defined(_GNU_SOURCE)
#define _GNU_SOURCE /* NOLINT: the C library's own switch, for sched_getaffinity */
#endif

/* A fused multiply-add rounds once where the source rounds twice, and so would
 * change what a seed gives. GCC ignores the standard pragma. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC optimize("fp-contract=off")
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#endif

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "gof.h"

#if defined(__FAST_MATH__) || (defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD == 2)
#error "libgof needs IEEE double arithmetic: drop -ffast-math, and on x86 use -msse2 -mfpmath=sse"
#endif

/* Without /std:c11, MSVC reads C89 with extensions. */
#if defined(_MSC_VER) && !defined(__STDC_VERSION__)
#define restrict __restrict
#endif

/* In some releases of the Windows SDK, NAN is a call, and cannot initialise a static object. */
#if defined(_MSC_VER)
#undef NAN
#if defined(__clang__)
#define NAN __builtin_nanf("")
#else
#define NAN (-(float)(INFINITY * 0.0F))
#endif
#endif

/* MinGW's own sqrt, which is called where the compiler does not optimise, rounds twice. */
#if defined(__MINGW32__) && defined(__SSE2_MATH__)
static inline double gof_sqrt(double x)
{
    __asm__("sqrtsd %0, %0" : "+x"(x));
    return x;
}
#define sqrt gof_sqrt
#endif

#if defined(__GNUC__) && !defined(_WIN32)
#define GOF_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define GOF_PRINTF(string, first)
#endif

/* Raised whenever a change alters what a seed gives. */
#define GOF_STREAM_VERSION 2

/* The largest relative error of one rounding. */
#define GOF_ROUNDOFF 0x1p-53

/* Turns a caller's -0, whose reciprocal would be minus infinity, into 0. */
#define GOF_UNSIGNED_ZERO(x) ((x) + 0.0)

#define GOF_MIN(a, b) ((a) < (b) ? (a) : (b))
#define GOF_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Returns a failed status to the caller. Memory belongs to the context, so an
 * early return leaks nothing. */
#define GOF_TRY(call)                                                                              \
    do {                                                                                           \
        gof_status tried_ = (call);                                                                \
        if (tried_ != GOF_OK) {                                                                    \
            return tried_;                                                                         \
        }                                                                                          \
    } while (0)

/* ---- Floating-point modes ---- */

/* The core needs the standard modes: rounding to nearest, subnormals kept, and no traps. */
typedef struct gof_arithmetic {
    int rounding;
    uint64_t control;
} gof_arithmetic;

/* Sets the standard modes on this thread. Returns whether it had others, which go to `host`. */
bool gof_arithmetic_replace(gof_arithmetic *host);
void gof_arithmetic_restore(const gof_arithmetic *modes);
/* Sets the standard modes for good: on a new thread, and after the caller's code has run. */
void gof_arithmetic_reset(void);

/* The first line of a public function that computes, with a call of that very function. If the
 * host has other modes, the call is made in the standard ones, and the host's are put back. */
#define GOF_GUARD(call) GOF_GUARD_AS(gof_status, call)
#define GOF_GUARD_AS(type, call)                                                                   \
    do {                                                                                           \
        gof_arithmetic host_;                                                                      \
        if (gof_arithmetic_replace(&host_)) {                                                      \
            type guarded_ = (call);                                                                \
            gof_arithmetic_restore(&host_);                                                        \
            return guarded_;                                                                       \
        }                                                                                          \
    } while (0)

/* The status from a callback, which may have changed the modes. */
static inline int32_t gof_called_back(int32_t status)
{
    gof_arithmetic_reset();
    return status;
}

/* ---- Errors ---- */

/* Fills `error`, which may be NULL. Counts and indices are printed as doubles,
 * with %.0f, which every C library reads alike. */
void gof_error_set(gof_error *error, int64_t bin, const char *format, ...) GOF_PRINTF(3, 4);

/* Expressions with the value `status`: `return gof_fail(error, GOF_ERROR_INVALID, "...")`. */
#define gof_fail(error, status, ...) (gof_error_set(error, -1, __VA_ARGS__), (gof_status)(status))
#define gof_fail_bin(error, status, bin, ...)                                                      \
    (gof_error_set(error, bin, __VA_ARGS__), (gof_status)(status))
#define gof_fail_null(error, name) gof_fail(error, GOF_ERROR_INVALID, "`%s` is NULL", name)
#define gof_fail_memory(error)                                                                     \
    gof_fail(error, GOF_ERROR_MEMORY, "out of memory: use fewer bins or fewer threads")

/* ---- Kernels ---- */

/* The GOF_KERNELS_* run from 0 to this less one, but not in order of width. */
#define GOF_KERNEL_KINDS 4

/* The widest kernels that can run here and are no wider than `allowed`. */
int32_t gof_kernels_within(int32_t allowed);

/* ---- Contexts ---- */

/* The caller's progress callback, and how far the call has come. */
typedef struct gof_monitor {
    gof_progress_callback callback;
    void *context;
    int64_t done;
    int64_t total; /* 0 if unknown */
    double due;    /* when the callback is next to be called */
} gof_monitor;

/* What one thread carries through a job. It owns all the memory that is
 * allocated through it, until gof_context_release. */
typedef struct gof_context {
    struct gof_allocation *allocations;
    gof_error *error;
    int32_t kernels;
    gof_monitor *monitor; /* NULL on worker threads */
    /* Where work is reported instead, while several threads share the job. */
    gof_status (*relay)(void *member, int64_t done);
    void *member;
    bool muted; /* work is a detail of a larger unit, and does not count as progress */
} gof_context;

/* A context like `parent` with memory of its own, for work that is released early. */
gof_context gof_context_child(const gof_context *parent);
void gof_context_release(gof_context *context);

/* Zeroed memory aligned to 64 bytes, or NULL. */
void *gof_context_allocate(gof_context *context, int64_t count, size_t size);

/* Releases one of the context's allocations early. NULL is ignored. */
void gof_context_free(gof_context *context, void *pointer);

/* Points `pointer` at `count` zeroed elements, or returns from the function. */
#define GOF_NEW(context, pointer, count)                                                           \
    do {                                                                                           \
        (pointer) = gof_context_allocate(context, count, sizeof *(pointer));                       \
        if ((pointer) == NULL) {                                                                   \
            return gof_fail_memory((context)->error);                                              \
        }                                                                                          \
    } while (0)

/* Reports `done` more units of work, which may be 0, and fails if the call is to
 * stop. It costs 10 to 30 ns; a long loop calls it every few milliseconds. */
gof_status gof_context_advance(gof_context *context, int64_t done);

/* Sets the number of units in the whole call, unless the context is muted. */
void gof_context_expect(gof_context *context, int64_t total);

/* For a loop with quick steps: checks for cancellation at every 65,536th. */
static inline gof_status gof_context_poll(gof_context *context, int64_t step)
{
    return (step & 0xffff) == 0xffff ? gof_context_advance(context, 0) : GOF_OK;
}

void gof_monitor_start(gof_monitor *monitor, gof_progress_callback callback, void *context);

/* Adds to the work done, and calls the callback if it is due. */
gof_status gof_monitor_advance(gof_monitor *monitor, int64_t done, gof_error *error);

#endif
