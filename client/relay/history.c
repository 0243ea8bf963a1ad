#include "client/relay/history.h"

#include "client/relay/names.h"
#include "client/relay/report.h"
#include "client/relay/send.h"
#include "core/base/monotonic.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    STAMPS_KEPT = 4096 /* at least, and at most twice as many */
};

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
static void clear_if_follower(relay *self, relay_name *joint) {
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
        relay_walk(&self->joints, clear_if_follower, self);
    }
    clear(self, name->frame ? name->frame : name);
    if (!relay_is_ok(self))
        return;
    name->has_newest = false;
    name->samples = name->stamps.count = 0;
    name->had_late_sample = false;
}

static void report_if_too_long(relay *self, const relay_name *name) {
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

size_t relay_search_stamps(const relay_name *name, ftree_time stamp) {
    size_t low = 0, high = name->stamps.count;
    if (high == 0 || name->stamps.items[high - 1] < stamp)
        return high;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (name->stamps.items[middle] < stamp)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void record_stamp(relay *self, relay_name *name, ftree_time stamp) {
    if (name->stamps.count == (size_t)2 * STAMPS_KEPT) {
        memcpy(name->stamps.items, name->stamps.items + STAMPS_KEPT, STAMPS_KEPT * sizeof stamp);
        name->stamps.count = STAMPS_KEPT;
    }
    size_t at = relay_search_stamps(name, stamp), count = name->stamps.count;
    if (at < count && name->stamps.items[at] == stamp) {
        self->totals.replaced++;
    } else if (array_push(&name->stamps, stamp)) {
        ftree_time *slot = &name->stamps.items[at];
        memmove(slot + 1, slot, (count - at) * sizeof stamp);
        *slot = stamp;
    } else {
        relay_out_of_memory(self);
    }
}

/* A moving average. A long step counts as a short one, so that one dropout changes it little. */
static void update_interval(relay_name *name, double step) {
    double usual = name->interval;
    name->interval = usual == 0 ? step : usual + (fmin(step, 4 * usual) - usual) / 4;
}

void relay_accept(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (!name->has_newest || write->stamp > name->newest) {
        if (name->samples > 0)
            update_interval(name, tf_elapsed(name->newest, write->stamp));
        name->newest = write->stamp;
    }
    name->has_newest = true;
    if (name->samples++ == 0)
        name->first = write->stamp;
    name->resets_seen = self->resets;
    self->last_accepted = name;
    if (self->options.live)
        name->accepted_at = monotonic_now();
    else
        record_stamp(self, name, write->stamp);
    report_if_too_long(self, name);
    relay_queue(self, write);
}
