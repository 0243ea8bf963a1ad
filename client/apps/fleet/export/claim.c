#include "client/apps/fleet/export/claim.h"

#include "client/apps/fleet/base/clock.h"

#include <math.h>
#include <sys/random.h>

/* Seconds. */
static const double BEAT_PERIOD = 0.5;
static const double CLAIM_WAIT = 0.3;

void claim_init(claim *self, const char *name) {
    *self = (claim){.name = name, .own.started = wall_now(), .active_from = INFINITY};
    while (getrandom(&self->epoch, sizeof self->epoch, 0) != sizeof self->epoch || !self->epoch) {
    }
}

void claim_renew(claim *self) {
    self->next_beat = 0;
    self->active_from = steady_now() + CLAIM_WAIT;
}

/* An active owner beats one that is only claiming. Otherwise the one that started first wins. */
static bool yields_to(const claim *self, uint64_t epoch, const beat *other) {
    if (other->state != self->own.state)
        return other->state == BEAT_ACTIVE;
    return other->started != self->own.started ? other->started < self->own.started
                                               : epoch < self->epoch;
}

void claim_receive(claim *self, const received_message *message) {
    byte_reader in = message->bytes;
    message_header header = header_read(&in);
    beat other = beat_read(&in);
    if (message->type != MESSAGE_BEAT || in.failed || header.epoch == self->epoch ||
        other.state == BEAT_LEAVING)
        return;
    if (self->own.duplicate != header.epoch) {
        self->own.duplicate = header.epoch;
        self->problem = 0;
        claim_renew(self);
    }
    if (other.duplicate != self->epoch)
        return;
    self->is_lost |= yields_to(self, header.epoch, &other);
    self->was_disputed |= other.state == BEAT_ACTIVE;
    fleet_log_once(&self->problem, "error: another live owner has the name '%s'; %s", self->name,
                   self->is_lost ? "that owner was first, so this one stops"
                                 : "this one was first, so it keeps the name");
}

static void send_beat(claim *self, uint64_t digest, const message_sink *sink) {
    byte_buffer message = {0};
    message_start(&message, &(message_header){self->epoch, digest, steady_now()});
    self->own.wall = wall_now();
    beat_write(&message, &self->own);
    sink->send(sink->context, MESSAGE_BEAT, 0, &message);
    free(message.items);
    self->next_beat = steady_now() + BEAT_PERIOD;
}

void claim_step(claim *self, uint64_t digest, const message_sink *sink) {
    double now = steady_now();
    if (self->own.state == BEAT_CLAIMING && now >= self->active_from && !self->is_lost) {
        self->own.state = BEAT_ACTIVE;
        self->next_beat = now;
    }
    if (now >= self->next_beat)
        send_beat(self, digest, sink);
}

void claim_leave(claim *self, uint64_t digest, const message_sink *sink) {
    self->own.state = BEAT_LEAVING;
    send_beat(self, digest, sink);
}
