#include "client/lib/mirror/left_right.h"

#include "core/base/clock.h"
#include "core/base/error.h"
#include "proto/messages/replica.h"

#include <float.h>
#include <sys/random.h>

/* In the log, each entry is followed by the bytes of its message. */
typedef struct log_entry {
    ftree_time packed;
    size_t size;
} log_entry;

ftree_status left_right_create(left_right *self, ftree_error *error) {
    /* The daemon enforces the limits, so the copy needs none. */
    self->options = (ftree_tree_options){.max_frames = NO_NODE / 2,
                                         .max_history_bytes = SIZE_MAX,
                                         .monotonic_clock = read_monotonic_clock};
    if (getrandom(&self->options.hash_seed, sizeof(uint64_t), GRND_NONBLOCK) < 0)
        self->options.hash_seed = (uint64_t)clock_nanoseconds(CLOCK_MONOTONIC);
    self->segment = -1;
    if (!msgpack_zone_init(&self->zone, 16 << 10))
        return error_no_memory(error);
    return ftree_tree_create(&self->options, &self->sides[0].tree, error);
}

void left_right_destroy(left_right *self) {
    side_clear(&self->sides[0]);
    side_clear(&self->sides[1]);
    buffer_free(&self->log);
    if (self->zone.chunk_size)
        msgpack_zone_destroy(&self->zone);
}

void left_right_restart(left_right *self, double history) {
    self->options.history = fmin(fmax(history, DBL_MIN), 1e9);
    self->in_sync = self->whole = false;
}

static mirror_side *back(left_right *self) {
    return &self->sides[!atomic_load_explicit(&self->front, memory_order_relaxed)];
}

static void change_back(left_right *self, wire_decoder *decoder, const replica_changes *changes,
                        ftree_time packed) {
    if (decoder->status == FTREE_OK && changes->reset) {
        side_clear(back(self));
        back(self)->generation = self->generation;
        back(self)->clock_offset = self->clock_offset;
        decoder->status = ftree_tree_create(&self->options, &back(self)->tree, decoder->error);
    }
    if (decoder->status == FTREE_OK)
        self->unverified |= side_apply(back(self), decoder, changes, packed, self->segment);
}

static void verify_back(left_right *self, wire_decoder *decoder) {
    if (self->unverified && decoder->status == FTREE_OK)
        replica_verify(decoder, back(self)->tree);
    self->unverified = false;
}

/* Estimates when a message was packed, on our clock. A message that has waited in a buffer must not
 * make its samples look fresh to `max_age`. So the estimate advances no faster than the daemon's
 * clock, with a margin for drift. */
static ftree_time estimate_pack_time(left_right *self, ftree_time daemon_clock, double earliest) {
    const double drift = 1.001;
    double packed = (double)clock_nanoseconds(CLOCK_MONOTONIC);
    if (self->in_sync) {
        double elapsed = (double)daemon_clock - (double)self->daemon_clock;
        packed = fmin(packed, (double)self->packed + elapsed * drift);
    }
    self->daemon_clock = daemon_clock;
    return self->packed = (ftree_time)fmax(packed, fmax(earliest * SECOND, 0));
}

/* Processes on one machine have the same monotonic clock, unless they are in different time
 * namespaces. If so, assume that the daemon answered at once, which makes samples look older. */
static ftree_time estimate_clock_offset(const left_right *self, ftree_time daemon_clock) {
    ftree_time asked = (ftree_time)(self->asked * SECOND);
    bool same = asked <= daemon_clock && daemon_clock <= clock_nanoseconds(CLOCK_MONOTONIC);
    return same ? 0 : (ftree_time)((uint64_t)asked - (uint64_t)daemon_clock);
}

void left_right_apply(left_right *self, channel_message *message, double earliest) {
    wire_decoder *decoder = &message->decoder;
    replica_changes changes;
    replica_decode(decoder, message->rpc.params, &changes);
    log_entry entry = {estimate_pack_time(self, changes.clock, earliest), message->size};
    if (changes.more) /* the back copy will be incomplete for a while */
        left_right_publish(self, decoder);
    if (!self->in_sync)
        self->clock_offset = estimate_clock_offset(self, changes.clock);
    if (changes.reset) {
        buffer_free(&self->log);
        self->generation = side_new_generation();
    } else if (!self->in_sync) {
        decode_fail(decoder, FTREE_INVALID, "the first 'changes' must be a reset");
    }
    self->log_changes |= changes.reset || changes.frames.size > 0 || changes.removed.size > 0;
    change_back(self, decoder, &changes, entry.packed);
    buffer_append(&self->log, &entry, sizeof entry);
    buffer_append(&self->log, message->bytes, message->size);
    if (self->log.failed)
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
    self->in_sync = decoder->status == FTREE_OK;
    self->whole = self->in_sync && !changes.more;
}

static void await_readers(left_right *self, unsigned side) {
    enum {
        /* Spin for longer than a lookup takes. Then sleep, as the reader may need this
         * processor. */
        SPINS = 2000
    };
    for (size_t stripe = 0; stripe < 1 << LEFT_RIGHT_STRIPE_BITS; stripe++)
        for (unsigned tries = 0; atomic_load(&self->readers[stripe].of_side[side]) > 0; tries++)
            if (tries > SPINS)
                nanosleep(&(struct timespec){0, 20000}, NULL);
}

static void replay(left_right *self, wire_decoder *outcome) {
    wire_decoder decoder = {.zone = &self->zone, .lenient = true, .error = outcome->error};
    log_entry entry;
    for (size_t at = 0; at < self->log.size && decoder.status == FTREE_OK; at += entry.size) {
        memcpy(&entry, self->log.data + at, sizeof entry);
        at += sizeof entry;
        rpc_message message;
        replica_changes changes;
        if (rpc_unpack(self->log.data + at, &self->zone, &message) == FTREE_OK) {
            replica_decode(&decoder, message.params, &changes);
            change_back(self, &decoder, &changes, entry.packed);
        } else {
            decode_fail(&decoder, FTREE_NO_MEMORY, "out of memory");
        }
        msgpack_zone_clear(&self->zone);
    }
    verify_back(self, &decoder);
    buffer_consume(&self->log, self->log.size);
    outcome->status = decoder.status;
}

void left_right_publish(left_right *self, wire_decoder *decoder) {
    if (!self->whole || self->log.size == 0)
        return;
    verify_back(self, decoder);
    if (decoder->status != FTREE_OK)
        return;
    await_readers(self, atomic_fetch_xor(&self->front, 1));
    self->swapped = true;
    self->front_changed |= self->log_changes;
    self->log_changes = false;
    replay(self, decoder);
}
