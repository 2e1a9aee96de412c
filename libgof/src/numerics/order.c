#include "numerics/numerics.h"

static void order_merge(const double *values, const int64_t *from, int64_t start, int64_t middle,
                        int64_t end, int64_t *to)
{
    if (middle == end || values[from[middle - 1]] >= values[from[middle]]) {
        memcpy(to + start, from + start, (size_t)(end - start) * sizeof *to);
        return;
    }
    int64_t left = start;
    int64_t right = middle;
    for (int64_t i = start; i < end; i++) {
        bool take_left =
            right == end || (left < middle && values[from[left]] >= values[from[right]]);
        to[i] = take_left ? from[left++] : from[right++];
    }
}

static gof_status order_sort(const double *values, int64_t count, int64_t *order,
                             gof_context *context)
{
    int64_t *from = order;
    int64_t *to = NULL;
    GOF_NEW(context, to, count);
    for (int64_t width = 1; width < count; width *= 2) {
        for (int64_t start = 0; start < count; start += 2 * width) {
            order_merge(values, from, start, GOF_MIN(start + width, count),
                        GOF_MIN(start + 2 * width, count), to);
            GOF_TRY(gof_context_poll(context, start - 1 + 2 * width));
        }
        int64_t *merged = to;
        to = from;
        from = merged;
    }
    if (from != order) {
        memcpy(order, from, (size_t)count * sizeof *order);
    }
    return GOF_OK;
}

/* Zeros, which are most of a long table, go straight to the end. */
gof_status gof_order_descending(const double *values, int64_t count, int64_t *order,
                                gof_context *context)
{
    bool sorted = true;
    bool negative = false;
    for (int64_t i = 0; i < count; i++) {
        order[i] = i;
        sorted = sorted && (i == 0 || values[i - 1] >= values[i]);
        negative = negative || values[i] < 0;
    }
    if (sorted) {
        return GOF_OK;
    }
    int64_t unsorted = negative ? count : 0;
    for (int64_t i = 0; !negative && i < count; i++) {
        order[unsorted] = i;
        unsorted += values[i] != 0;
    }
    for (int64_t i = 0, at = unsorted; at < count; i++) {
        order[at] = i;
        at += values[i] == 0;
    }
    gof_context child = gof_context_child(context);
    gof_status status = order_sort(values, unsorted, order, &child);
    gof_context_release(&child);
    return status;
}
