#include "client/relay/clock.h"

#include "client/relay/held.h"
#include "client/relay/history.h"
#include "client/relay/names.h"
#include "client/relay/restart.h"
#include "core/base/monotonic.h"

#include <math.h>

enum {
    HELD_MAX = 1024 /* samples of one frame */
};

/* Seconds. */
static const double HOLD_TIME = 0.5; /* how long held samples wait for the old clock to go on */
static const double HOUR = 3600;

static bool holds_ahead(const relay_name *name) {
    return name->held.count > 0 && name->held_newest > name->newest;
}

static void restart(relay *self, relay_name *name) {
    relay_reset(self, name, name->held.items[0].stamp);
    relay_release_held(self, name);
}

/* ---- Stamps that jump ahead ---- */

/* A step of up to this many seconds is normal for the frame. */
static double longest_normal_step(const relay_name *name) {
    return name->interval > 0 ? fmax(RELAY_LATE, fmin(10 * name->interval, HOUR)) : HOUR;
}

bool relay_is_far_ahead(const relay *self, const relay_name *name, ftree_time stamp) {
    double ahead = name->samples > 0 ? tf_elapsed(name->newest, stamp) : 0;
    if (ahead <= longest_normal_step(name))
        return false;
    if (self->options.live) /* after a dropout, the same time has passed here too */
        return ahead - (monotonic_now() - name->accepted_at) > RELAY_LATE;
    return ahead > fmin(self->history, HOUR);
}

static bool is_nearer(ftree_time stamp, ftree_time near, ftree_time far) {
    return fabs(tf_elapsed(near, stamp)) < fabs(tf_elapsed(far, stamp));
}

/* Returns true if the write is to be held too. A repeated stamp confirms nothing. */
static bool continue_ahead(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (write->stamp == name->held_newest && name->held.count < HELD_MAX)
        return true;
    if (is_nearer(write->stamp, name->newest, name->held_newest))
        relay_skip_held(self, name);
    else
        relay_release_held(self, name);
    return false;
}

/* A recording's sample that is ahead within the history is written at once, since it may only be
 * out of order. If the stream then goes on from where it was, that must not look like a reset. */
static void undo_lone_jump(relay_name *name, ftree_time stamp) {
    if (name->jumped && is_nearer(stamp, name->before_jump, name->newest))
        name->newest = name->before_jump;
    name->jumped = false;
}

static void accept(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    name->before_jump = name->newest;
    name->jumped = !self->options.live && name->samples > 0 &&
                   tf_elapsed(name->newest, write->stamp) > fmax(RELAY_LATE, 3 * name->interval) &&
                   name->interval > 0;
    relay_accept(self, write);
}

/* ---- Stamps that go back ---- */

static bool is_behind(const relay *self, const relay_name *name, ftree_time stamp) {
    return name->has_newest && tf_elapsed(stamp, name->newest) > fmin(RELAY_LATE, self->history);
}

/* Two samples are enough where waiting is costly, or where late samples would be lost anyway. */
static bool decides_at_once(const relay *self, const relay_name *name) {
    return self->options.live ||
           tf_elapsed(name->held.items[0].stamp, name->newest) > self->history;
}

static bool confirms_reset(const relay *self, const relay_name *name, ftree_time stamp) {
    if (stamp <= name->held_newest)
        return false;
    return self->options.live ? is_behind(self, name, stamp)
                              : tf_elapsed(stamp, name->newest) > self->history ||
                                    (is_behind(self, name, stamp) &&
                                     is_nearer(stamp, name->held_newest, name->newest));
}

/* Returns true if the write is to be held too. */
static bool continue_behind(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    bool at_once = decides_at_once(self, name);
    if (!at_once && write->stamp < name->newest && name->held.count < HELD_MAX &&
        tf_elapsed(write->stamp, name->held_newest) <= RELAY_LATE)
        return true;
    if (at_once ? confirms_reset(self, name, write->stamp)
                : relay_has_restarted(self, name, &write->stamp))
        restart(self, name);
    else
        relay_release_held(self, name);
    return false;
}

/* ---- Each sample, and the passing of time ---- */

void relay_admit(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    bool hold = name->held.count > 0 &&
                (holds_ahead(name) ? continue_ahead(self, write) : continue_behind(self, write));
    undo_lone_jump(name, write->stamp);
    if (!self->options.live && name->samples == 0 && name->has_newest &&
        write->stamp < name->newest)
        relay_reset(self, name, write->stamp); /* an earlier play left samples in the daemon */
    if (hold || is_behind(self, name, write->stamp) || relay_is_far_ahead(self, name, write->stamp))
        relay_hold(self, write);
    else
        accept(self, write);
}

static void restart_if_evident(relay *self, relay_name *name) {
    if (name->held.count > 0 && !holds_ahead(name) && relay_has_restarted(self, name, NULL))
        restart(self, name);
}

static void resolve_at_end(relay *self, relay_name *name) {
    restart_if_evident(self, name);
    if (name->held.count > 0)
        relay_release_held(self, name);
}

/* A live frame that stays silent after a jump is taken to be on the new clock. */
static void resolve_if_overdue(relay *self, relay_name *name) {
    double waited = name->held.count > 0 ? monotonic_now() - name->held_since : 0;
    if (waited <= HOLD_TIME)
        return;
    if (!self->options.live)
        restart_if_evident(self, name);
    else if (!holds_ahead(name))
        restart(self, name);
    else if (waited > fmin(3 * name->interval, self->history))
        relay_release_held(self, name);
}

static void visit_all(relay *self, void (*visit)(relay *self, relay_name *name)) {
    if (self->held_count == 0)
        return;
    relay_walk(&self->frames, visit, self);
    relay_walk(&self->joints, visit, self);
}

void relay_resolve_held(relay *self, bool end) {
    visit_all(self, end ? restart_if_evident : resolve_if_overdue);
    if (end)
        visit_all(self, resolve_at_end);
}
