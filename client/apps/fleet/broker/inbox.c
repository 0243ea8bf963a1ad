#include "client/apps/fleet/broker/inbox.h"

#include "client/apps/fleet/base/clock.h"
#include "client/apps/fleet/base/log.h"

#include <math.h>
#include <string.h>

enum {
    MAX_BYTES = 128 << 20 /* twice the largest definitions */
};

void inbox_add(inbox *self, const char *subject_text, const void *data, size_t size,
               bool is_stored) {
    received_message message = {.is_stored = is_stored, .received = steady_now()};
    if (!subject_parse(subject_text, &message.owner, &message.type))
        return;
    uint8_t *copy = allocate(size, 1);
    if (size > 0)
        memcpy(copy, data, size);
    message.bytes = (byte_reader){copy, size, false};

    pthread_mutex_lock(&self->lock);
    if (self->bytes > MAX_BYTES) {
        batch_free(&self->waiting);
        self->bytes = 0;
    }
    require_memory(array_push(&self->waiting, message));
    self->bytes += sizeof message + size;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_signal(&self->filled);
}

message_batch inbox_take(inbox *self, double seconds) {
    double whole, fraction = modf(clock_read(CLOCK_MONOTONIC) + seconds, &whole);
    struct timespec deadline = {(time_t)whole, (long)(fraction * 1e9)};
    pthread_mutex_lock(&self->lock);
    if (self->waiting.count == 0 && seconds > 0)
        pthread_cond_clockwait(&self->filled, &self->lock, CLOCK_MONOTONIC, &deadline);
    message_batch batch = self->waiting;
    self->waiting = (message_batch){0};
    self->bytes = 0;
    pthread_mutex_unlock(&self->lock);
    return batch;
}

void batch_free(message_batch *batch) {
    for (size_t i = 0; i < batch->count; i++)
        free((void *)batch->items[i].bytes.at);
    free(batch->items);
    *batch = (message_batch){0};
}
