#include "client/relay/clock.h"

#include "client/relay/names.h"
#include "client/relay/report.h"
#include "client/relay/send.h"
#include "core/base/instant.h"
#include "core/base/monotonic.h"

#include <inttypes.h>
#include <math.h>

/* Seconds. */
static const double LATE = 1;       /* further behind than transport or threads explain */
static const double PATIENCE = 0.5; /* after which a live frame's silence confirms a reset */
static const double LEAP = 3600;    /* further ahead than a pause in a recording explains */
static const double ONE_RESET = 2;  /* within which frames go back for the same cause */

static void clear(relay *self, const relay_name *frame) {
    ftree_error error;
    if (!frame || !relay_is_ok(self))
        return;
    ftree_status status = ftree_client_clear_history(self->client, &frame->text, 1, &error);
    /* Other refusals mean that the daemon has no samples by that name. */
    if (status == FTREE_DENIED || (status != FTREE_OK && !ftree_is_refusal(status)))
        relay_fail(self, &error);
}

/* A mimic joint's derived positions would make its leader's new ones too old. */
static void clear_if_led(relay *self, relay_name *joint) {
    const relay_name *leader = joint->leader;
    while (leader && leader != self->resetting)
        leader = leader->leader;
    if (leader)
        clear(self, joint->frame);
}

void relay_forget_history(relay *self, relay_name *name) {
    relay_send(self);
    relay_await_samples(self);
    if (name->frame) {
        self->resetting = name;
        relay_walk(&self->joints, clear_if_led, self);
    }
    clear(self, name->frame ? name->frame : name);
    if (!relay_is_ok(self))
        return;
    name->has_newest = false;
    name->samples = 0;
}

static void go_back(relay *self, const relay_write *write) {
    double now = monotonic_now();
    if (now >= self->quiet_clock_until && relay_is_ok(self)) {
        bool is_replay = !self->options.live && write->name->samples == 0;
        relay_notice(self,
                     "%s from %s to %s: clearing the history of \"%s\", and of each frame "
                     "that follows it back",
                     is_replay ? "this play takes the daemon back" : "the clock went back",
                     format_seconds(write->name->newest).text, format_seconds(write->stamp).text,
                     write->name->text);
    }
    self->quiet_clock_until = now + ONE_RESET;
    relay_forget_history(self, write->name);
}

static void watch_length(relay *self, const relay_name *name) {
    if (self->options.live || self->reported_history)
        return;
    if (tf_elapsed(name->first, name->newest) > self->history)
        relay_notice(self,
                     "the daemon's history of %g s is shorter than the recording, so only the end "
                     "is kept; start frametreed with a longer --history to keep it all",
                     self->history);
    else if (name->samples > self->samples_max)
        relay_notice(self,
                     "the daemon's history of %" PRIu64 " samples a frame is shorter than the "
                     "recording, so only the end of \"%s\" is kept",
                     self->samples_max, name->text);
    else
        return;
    self->reported_history = true;
}

static void accept(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (name->samples++ == 0)
        name->first = write->stamp;
    if (!name->has_newest || write->stamp > name->newest)
        name->newest = write->stamp;
    name->has_newest = true;
    watch_length(self, name);
    relay_queue(self, write);
}

static relay_write take_held(relay *self, relay_name *name) {
    relay_write write = name->held;
    name->held.name = NULL;
    self->held_count--;
    return write;
}

/* The daemon puts a late sample in its place. One that is too old it would refuse by itself, but
 * drop without a word from a batch that also holds the newer ones. */
static void release(relay *self, relay_name *name, bool was_reset) {
    relay_write write = take_held(self, name);
    if (was_reset)
        go_back(self, &write);
    if (!was_reset && tf_elapsed(write.stamp, name->newest) > self->history)
        relay_skip(self, &write, PROBLEM_REFUSED + FTREE_TOO_OLD,
                   "it is further behind the newest sample than the daemon's history reaches");
    else
        accept(self, &write);
}

/* A recording may be out of order, and loses nothing that the history can hold. */
static void tell_of_disorder(relay *self, const relay_write *write, double behind) {
    if (behind > LATE && relay_should_report(self, write->name, PROBLEM_LATE))
        relay_notice(self,
                     "the stamps of \"%s\" go back by %g s to %s; such samples are put in "
                     "their places among the earlier ones",
                     write->name->text, behind, format_seconds(write->stamp).text);
}

static void hold_back(relay *self, const relay_write *write) {
    write->name->held = *write;
    write->name->held_since = monotonic_now();
    self->held_count++;
}

static bool is_leap(const relay *self, const relay_write *write) {
    return !self->options.live && write->name->samples > 0 &&
           tf_elapsed(write->name->newest, write->stamp) > fmax(LEAP, self->history);
}

/* Settles a sample that leapt ahead, by the one after it. */
static void judge_leap(relay *self, const relay_write *next) {
    relay_write leap = take_held(self, next->name);
    if (is_leap(self, next))
        accept(self, &leap);
    else
        relay_skip(self, &leap, PROBLEM_REFUSED + FTREE_TOO_NEW,
                   "it is over an hour ahead of the samples before and after it");
}

void relay_admit(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (name->held.name && is_leap(self, &name->held))
        judge_leap(self, write);
    double behind = name->has_newest ? tf_elapsed(write->stamp, name->newest) : -INFINITY;
    double allowed = self->options.live ? fmin(LATE, self->history) : self->history;

    if (!self->options.live && name->samples == 0 && behind > 0) {
        go_back(self, write); /* over what an earlier run left in the daemon */
    } else if (name->held.name && behind > allowed && write->stamp > name->held.stamp) {
        release(self, name, true);
    } else {
        if (name->held.name)
            release(self, name, false);
        if (behind > allowed || is_leap(self, write)) {
            hold_back(self, write);
            return;
        }
        tell_of_disorder(self, write, behind);
    }
    accept(self, write);
}

static void release_as_late(relay *self, relay_name *name) {
    if (name->held.name)
        release(self, name, false);
}

static void release_if_overdue(relay *self, relay_name *name) {
    if (name->held.name && monotonic_now() - name->held_since > PATIENCE)
        release(self, name, true);
}

void relay_resolve_held(relay *self, bool end) {
    if (self->held_count == 0 || !(end || self->options.live))
        return;
    relay_walk(&self->frames, end ? release_as_late : release_if_overdue, self);
    relay_walk(&self->joints, end ? release_as_late : release_if_overdue, self);
}
