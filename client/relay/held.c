#include "client/relay/held.h"

#include "client/relay/history.h"
#include "client/relay/report.h"
#include "core/base/instant.h"
#include "core/base/monotonic.h"

#include <stdio.h>

static const double ONE_RESET = 2; /* resets within this many seconds are reported as one */

void relay_hold(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (!array_push(&name->held, *write)) {
        relay_out_of_memory(self);
        return;
    }
    if (name->held.count == 1) {
        name->held_since = monotonic_now();
        self->held_count++;
    }
    if (name->held.count == 1 || write->stamp > name->held_newest)
        name->held_newest = write->stamp;
}

static void end_hold(relay *self, relay_name *name) {
    name->held.count = 0;
    self->held_count--;
}

/* The daemon puts a late sample in its place. It refuses one that is too old, but not in a batch
 * that also holds the newer ones: there it drops it silently. So that case is reported here. */
static void release(relay *self, const relay_write *write, bool is_late) {
    relay_name *name = write->name;
    double behind = is_late ? tf_elapsed(write->stamp, name->newest) : 0;
    if (behind > self->history) {
        relay_skip(self, write, PROBLEM_REFUSED + FTREE_TOO_OLD,
                   "it is further behind the newest sample than the daemon's history reaches");
        return;
    }
    if (behind > RELAY_LATE && !self->options.live) {
        name->had_late_sample = true;
        if (relay_should_report(self, name, PROBLEM_LATE))
            relay_notice(self,
                         "the stamps of \"%s\" go back by %g s to %s; such samples are put in "
                         "their places among the earlier ones",
                         name->text, behind, format_seconds(write->stamp).text);
    }
    relay_accept(self, write);
}

void relay_release_held(relay *self, relay_name *name) {
    bool are_late = name->has_newest && name->held_newest < name->newest;
    for (size_t i = 0; i < name->held.count; i++)
        release(self, &name->held.items[i], are_late);
    end_hold(self, name);
}

void relay_skip_held(relay *self, relay_name *name) {
    char cause[96];
    snprintf(cause, sizeof cause, "it is %g s ahead of the samples before and after it",
             tf_elapsed(name->newest, name->held_newest));
    for (size_t i = 0; i < name->held.count; i++)
        relay_skip(self, &name->held.items[i], PROBLEM_REFUSED + FTREE_TOO_NEW, cause);
    end_hold(self, name);
}

void relay_reset(relay *self, relay_name *name, ftree_time stamp) {
    double now = monotonic_now();
    bool is_replay = !self->options.live && name->samples == 0;
    if (now >= self->quiet_clock_until[is_replay] && relay_is_ok(self))
        relay_notice(self,
                     "%s from %s to %s: clearing the history of \"%s\", and of each frame "
                     "that follows it back",
                     is_replay ? "this play takes the daemon back" : "the clock went back",
                     format_seconds(name->newest).text, format_seconds(stamp).text, name->text);
    self->quiet_clock_until[is_replay] = now + ONE_RESET;
    if (!is_replay && name->resets_seen == self->resets)
        self->resets++;
    relay_forget_history(self, name);
}
