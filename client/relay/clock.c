/* Tells a clock that has gone back from a sample that is merely late.
 *
 * After a reset the old samples lie in the future and would go on answering "latest", so they must
 * go; but one stray stamp must not cost a frame its history. A sample that is far behind is
 * therefore held back until the frame's next: if that follows on from it, the clock has gone back.
 * In a recording, so is one that is far ahead, which would push all the others out of the history.
 * Each frame is judged by itself, since the publishers of one source need not share a clock. */
#include "client/formats/text/number.h"
#include "client/relay/state.h"

#include <inttypes.h>
#include <math.h>

/* Seconds. */
static const double LATE = 1;       /* further behind than transport or threads explain */
static const double PATIENCE = 0.5; /* after which a live frame's silence confirms a reset */
static const double LEAP = 3600;    /* further ahead than a pause in a recording explains */
static const double ONE_RESET = 2;  /* within which frames go back for the same cause */

static void clear(relay *self, const relay_name *frame) {
    ftree_error error;
    if (!frame || relay_has_failed(self))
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
    relay_settle(self);
    if (name->frame) {
        self->resetting = name;
        relay_walk(self->joints, clear_if_led, self);
    }
    clear(self, name->frame ? name->frame : name);
    if (relay_has_failed(self))
        return;
    name->has_newest = false;
    name->samples = 0;
}

static void go_back(relay *self, const relay_write *write) {
    char from[TEXT_NUMBER_SIZE], to[TEXT_NUMBER_SIZE];
    double now = relay_now();
    if (now >= self->quiet_clock_until && !relay_has_failed(self)) {
        bool is_replay = !self->options.live && write->name->samples == 0;
        relay_notice(self,
                     "%s from %s to %s: clearing the history of \"%s\", and of each frame "
                     "that follows it back",
                     is_replay ? "this play takes the daemon back" : "the clock went back",
                     text_format_seconds(write->name->newest, from),
                     text_format_seconds(write->stamp, to), write->name->text);
    }
    self->quiet_clock_until = now + ONE_RESET;
    relay_forget_history(self, write->name);
}

static void watch_length(relay *self, const relay_name *name) {
    if (self->options.live || self->told_history)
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
    self->told_history = true;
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

static relay_write take_suspect(relay *self, relay_name *name) {
    relay_write write = name->suspect;
    name->suspect.name = NULL;
    self->suspects--;
    return write;
}

/* The daemon puts a late sample in its place. One that is too old it would refuse by itself, but
 * drop without a word from a batch that also holds the newer ones. */
static void release(relay *self, relay_name *name, bool was_reset) {
    relay_write write = take_suspect(self, name);
    if (was_reset)
        go_back(self, &write);
    if (!was_reset && tf_elapsed(write.stamp, name->newest) > self->history)
        relay_skip(self, &write, TROUBLE_REFUSED + FTREE_TOO_OLD,
                   "it is further behind the newest sample than the daemon's history reaches");
    else
        accept(self, &write);
}

/* A recording may be out of order, and loses nothing that the history can hold. */
static void tell_of_disorder(relay *self, const relay_write *write, double behind) {
    char stamp[TEXT_NUMBER_SIZE];
    if (behind > LATE && relay_is_news(self, write->name, TROUBLE_LATE))
        relay_notice(self,
                     "the stamps of \"%s\" go back by %g s to %s; such samples are put in "
                     "their places among the earlier ones",
                     write->name->text, behind, text_format_seconds(write->stamp, stamp));
}

static void hold_back(relay *self, const relay_write *write) {
    write->name->suspect = *write;
    write->name->suspect_since = relay_now();
    self->suspects++;
}

static bool is_leap(const relay *self, const relay_write *write) {
    return !self->options.live && write->name->samples > 0 &&
           tf_elapsed(write->name->newest, write->stamp) > fmax(LEAP, self->history);
}

/* Settles a sample that leapt ahead, by the one after it. */
static void judge_leap(relay *self, const relay_write *next) {
    relay_write leap = take_suspect(self, next->name);
    if (is_leap(self, next))
        accept(self, &leap);
    else
        relay_skip(self, &leap, TROUBLE_REFUSED + FTREE_TOO_NEW,
                   "it is over an hour ahead of the samples before and after it");
}

void relay_admit(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (name->suspect.name && is_leap(self, &name->suspect))
        judge_leap(self, write);
    double behind = name->has_newest ? tf_elapsed(write->stamp, name->newest) : -INFINITY;
    double allowed = self->options.live ? fmin(LATE, self->history) : self->history;

    if (!self->options.live && name->samples == 0 && behind > 0) {
        go_back(self, write); /* over what an earlier run left in the daemon */
    } else if (name->suspect.name && behind > allowed && write->stamp > name->suspect.stamp) {
        release(self, name, true);
    } else {
        if (name->suspect.name)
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
    if (name->suspect.name)
        release(self, name, false);
}

static void release_if_overdue(relay *self, relay_name *name) {
    if (name->suspect.name && relay_now() - name->suspect_since > PATIENCE)
        release(self, name, true);
}

void relay_judge_suspects(relay *self, bool end) {
    if (self->suspects == 0 || !(end || self->options.live))
        return;
    relay_walk(self->frames, end ? release_as_late : release_if_overdue, self);
    relay_walk(self->joints, end ? release_as_late : release_if_overdue, self);
}
