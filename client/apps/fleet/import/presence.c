#include "client/apps/fleet/import/presence.h"

#include "client/apps/fleet/base/clock.h"

#include <math.h>

/* Seconds. */
static const double SUCCESSION_WAIT = 1.25; /* of silence, before another process is followed */
static const double SILENCE = 2;
static const double OFFSET_STEP = 0.02; /* A smaller change of the offset is not reported. */
/* The most by which the rates of two steady clocks are taken to differ. */
static const double DRIFT = 1e-3;

bool presence_hear(presence *self, const received_message *message, const message_header *header) {
    double now = message->received, transit = now - header->sent;
    if (header->epoch != self->epoch) {
        if (self->is_live && now - self->heard < SUCCESSION_WAIT) {
            self->has_heard_duplicate = true;
            return false;
        }
        *self = (presence){
            .epoch = header->epoch, .heard = now, .last_sent = header->sent, .transit = transit};
    }
    if (self->has_heard_duplicate)
        fleet_log_once(&self->problem,
                       "error: two live owners have the name '%s'; only the first is followed",
                       message->owner.text);
    self->transit = fmin(self->transit + DRIFT * fmax(now - self->heard, 0), transit);
    self->heard = now;
    self->is_live = true;
    if (header->sent < self->last_sent) /* It was overtaken during a reconnection. */
        return false;
    self->last_sent = header->sent;
    if (header->digest != 0)
        self->digest = header->digest;
    return true;
}

void presence_beat(presence *self, const char *name, const message_header *header,
                   const beat *content) {
    if (content->state == BEAT_LEAVING) {
        fleet_log("'%s' has left, so its poses will go stale", name);
        self->is_live = false;
        return;
    }
    double wall_when_sent = wall_now() - (steady_now() - presence_local_time(self, header->sent));
    double offset = content->wall - wall_when_sent;
    if (self->has_reported_offset && fabs(offset - self->reported_offset) < OFFSET_STEP)
        return;
    double shown = fabs(offset) < 0.0005 ? 0 : offset; /* so that it is never "-0.000" */
    fleet_log("'%s' is live; its clock offset is %+.3f s", name, shown);
    self->has_reported_offset = true;
    self->reported_offset = offset;
}

void presence_check(presence *self, const char *name, double now) {
    if (!self->is_live || now - self->heard < SILENCE)
        return;
    fleet_log("'%s' is silent, so its poses are going stale", name);
    self->is_live = self->has_reported_offset = false;
}
