#include "base/base.h"

#include <stdlib.h>

#include "base/system.h"

#define CONTEXT_ALIGNMENT 64
/* Up to so many bytes, malloc has a cache for each thread, which glibc's calloc passes by. */
#define CONTEXT_SMALL 896
#define PROGRESS_PERIOD 0.05 /* seconds */

struct gof_allocation {
    struct gof_allocation *next;
};

gof_context gof_context_child(const gof_context *parent)
{
    gof_context child = *parent;
    child.allocations = NULL;
    return child;
}

void gof_context_release(gof_context *context)
{
    while (context->allocations != NULL) {
        struct gof_allocation *next = context->allocations->next;
        free(context->allocations);
        context->allocations = next;
    }
}

static void *context_start(struct gof_allocation *allocation)
{
    char *start = (char *)(allocation + 1);
    return start + (CONTEXT_ALIGNMENT - (uintptr_t)start % CONTEXT_ALIGNMENT) % CONTEXT_ALIGNMENT;
}

void *gof_context_allocate(gof_context *context, int64_t count, size_t size)
{
    const size_t overhead = sizeof(struct gof_allocation) + CONTEXT_ALIGNMENT;
    if (count < 0 || (uint64_t)count > (PTRDIFF_MAX - overhead) / size) {
        return NULL;
    }
    const size_t bytes = (size_t)count * size;
    const bool small = bytes <= CONTEXT_SMALL;
    struct gof_allocation *allocation =
        small ? malloc(bytes + overhead) : calloc(1, bytes + overhead);
    if (allocation == NULL) {
        return NULL;
    }
    if (small) {
        memset(context_start(allocation), 0, bytes);
    } else {
        gof_memory_advise(allocation, bytes);
    }
    allocation->next = context->allocations;
    context->allocations = allocation;
    return context_start(allocation);
}

void gof_context_free(gof_context *context, void *pointer)
{
    struct gof_allocation **link = &context->allocations;
    while (pointer != NULL && *link != NULL) {
        struct gof_allocation *allocation = *link;
        if (context_start(allocation) == pointer) {
            *link = allocation->next;
            free(allocation);
            return;
        }
        link = &allocation->next;
    }
}

gof_status gof_monitor_advance(gof_monitor *monitor, int64_t done, gof_error *error)
{
    monitor->done += done;
    if (monitor->callback == NULL) {
        return GOF_OK;
    }
    double now = gof_clock_seconds();
    if (now < monitor->due) {
        return GOF_OK;
    }
    int64_t reported = monitor->total > 0 ? GOF_MIN(monitor->done, monitor->total) : monitor->done;
    if (gof_called_back(monitor->callback(monitor->context, reported, monitor->total)) != 0) {
        return gof_fail(error, GOF_ERROR_CANCELLED, "the run was cancelled");
    }
    monitor->due = gof_clock_seconds() + PROGRESS_PERIOD;
    return GOF_OK;
}

void gof_monitor_start(gof_monitor *monitor, gof_progress_callback callback, void *context)
{
    memset(monitor, 0, sizeof *monitor);
    monitor->callback = callback;
    monitor->context = context;
    monitor->due = gof_clock_seconds() + PROGRESS_PERIOD;
}

gof_status gof_context_advance(gof_context *context, int64_t done)
{
    int64_t counted = context->muted ? 0 : done;
    if (context->relay != NULL) {
        return context->relay(context->member, counted);
    }
    return context->monitor == NULL
               ? GOF_OK
               : gof_monitor_advance(context->monitor, counted, context->error);
}

void gof_context_expect(gof_context *context, int64_t total)
{
    if (context->monitor != NULL && !context->muted) {
        context->monitor->total = total;
    }
}
