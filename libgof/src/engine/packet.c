#include "engine/tasks.h"

gof_status gof_packet_put(gof_packet *packet, const double *values, int64_t count,
                          gof_context *context)
{
    if (count == 0) {
        return GOF_OK;
    }
    if (packet->size + count > packet->capacity) {
        const int64_t capacity = GOF_MAX(2 * packet->size, packet->size + count) + 64;
        double *larger = NULL;
        GOF_NEW(context, larger, capacity);
        if (packet->size > 0) {
            memcpy(larger, packet->values, (size_t)packet->size * sizeof *larger);
        }
        packet->values = larger;
        packet->capacity = capacity;
    }
    memcpy(packet->values + packet->size, values, (size_t)count * sizeof *values);
    packet->size += count;
    return GOF_OK;
}

gof_status gof_packet_damaged(gof_error *error)
{
    return gof_fail(error, GOF_ERROR_INVALID,
                    "a task or its reply is damaged or mixed up: pass on the bytes unchanged, "
                    "and give each task its own reply");
}

gof_status gof_packet_take(gof_packet *packet, int64_t count, const double **values,
                           gof_error *error)
{
    if (count < 0 || count > packet->size - packet->position) {
        (void)gof_packet_damaged(error);
        return GOF_ERROR_INVALID;
    }
    *values = packet->values + packet->position;
    packet->position += count;
    return GOF_OK;
}

gof_status gof_packet_take_integer(gof_packet *packet, int64_t low, int64_t high, int64_t *value,
                                   gof_error *error)
{
    const double *at = NULL;
    GOF_TRY(gof_packet_take(packet, 1, &at, error));
    if (!(*at >= (double)low && *at <= (double)high && fabs(*at) < 0x1p63 && *at == floor(*at))) {
        return gof_packet_damaged(error);
    }
    *value = (int64_t)*at;
    return GOF_OK;
}
