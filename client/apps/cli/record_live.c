#include "client/apps/cli/record_live.h"

#include "client/apps/cli/print.h"
#include "core/base/clock.h"
#include "core/base/hash.h"
#include "core/base/instant.h"
#include "core/base/monotonic.h"

#include <stdlib.h>
#include <string.h>

enum {
    NAMES_A_REQUEST = 10000
};

/* Seconds. A review asks again for the last LATE of each frame, to find samples that came out of
 * order, and writes the open chunk. */
static const double POLL = 0.1, REVIEW = 0.5;
#define LATE SECOND

typedef struct live {
    recorder *owner;
    double began;            /* on the monotonic clock */
    ftree_time began_wall;   /* the same moment */
    ftree_time now, logged;  /* the log times of this poll, and of the last transform */
    bool has_clock;          /* some frame has had a sample */
    ftree_time clock, start; /* the stamp that arrived last, and the first such stamp */
    ftree_time newest;       /* of the frames in the request, which is logged at `now` */
    size_t received;         /* samples in the request */
    bool statics_are_wrong;  /* a frame on /tf_static has turned out to move */
    bool reported_loss;
    ftree_error error;
} live;

/* ---- Writing ---- */

static uint64_t hash_of(const ftree_sample *sample) {
    ftree_affine matrix = ftree_transform_to_affine(&sample->transform);
    return hash_bytes(hash_bytes(0, sample->parent, strlen(sample->parent)), (const char *)&matrix,
                      sizeof matrix);
}

/* Returns false if the file has this sample already. The marks are in order of stamp. */
static bool mark_as_written(recorded_frame *frame, const ftree_sample *sample) {
    recorded_mark mark = {sample->stamp, hash_of(sample)};
    size_t low = 0, high = frame->recent.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (frame->recent.items[middle].stamp < mark.stamp)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == frame->recent.count || frame->recent.items[low].stamp != mark.stamp) {
        frame->recent.items = cli_grow(frame->recent.items, frame->recent.count,
                                       &frame->recent.capacity, sizeof mark);
        memmove(&frame->recent.items[low + 1], &frame->recent.items[low],
                (frame->recent.count++ - low) * sizeof mark);
    } else if (frame->recent.items[low].hash == mark.hash) {
        return false;
    }
    frame->recent.items[low] = mark;
    return true;
}

/* The next review starts from here, and needs no marks from before. */
static void raise_floor(recorded_frame *frame) {
    if (frame->recent.count == 0)
        return;
    ftree_time floor = instant_before(frame->last, LATE);
    size_t old = 0;
    while (old < frame->recent.count && frame->recent.items[old].stamp < floor)
        old++;
    frame->recent.count -= old;
    memmove(frame->recent.items, frame->recent.items + old,
            frame->recent.count * sizeof(recorded_mark));
    frame->floor = floor > frame->floor ? floor : frame->floor;
}

/* Spreads a poll's samples over the time since the poll before, as their stamps are spread. */
static void write_sample(live *self, recorded_frame *frame, const ftree_sample *sample) {
    if (!mark_as_written(frame, sample))
        return;
    uint64_t age = sample->stamp < self->newest ? instant_distance(sample->stamp, self->newest) : 0;
    ftree_time logged = instant_before(self->now, age);
    self->logged = logged > self->logged ? logged : self->logged;
    recorder_write(self->owner, frame, sample, self->logged);
}

static void write_link(live *self, recorded_frame *frame, const recorded_link *link,
                       ftree_time stamp) {
    write_sample(self, frame,
                 &(ftree_sample){frame->name, link->parent, link->transform, true, stamp});
}

/* tf cannot have a frame on both topics. So its old link moves to /tf, for the time until now. */
static void leave_static(live *self, recorded_frame *frame, const ftree_sample *first) {
    recorded_link *old = &frame->on_static;
    if (self->has_clock && self->start < first->stamp)
        write_link(self, frame, old, self->start);
    if (first->stamp > TIME_MIN && !recorded_link_is(old, first->parent, &first->transform))
        write_link(self, frame, old, first->stamp - 1);
    recorded_link_set(old, NULL, NULL);
    self->statics_are_wrong = true;
}

static void on_sample(void *context, const ftree_sample *sample) {
    live *self = context;
    recorded_frame *frame = recorder_frame(self->owner, sample->frame);
    self->received++;
    if (sample->stamp < frame->from)
        return;
    if (frame->on_static.parent)
        leave_static(self, frame, sample);
    write_sample(self, frame, sample);
}

static bool fetch(live *self, const ftree_samples_options *options) {
    self->received = 0;
    return ftree_client_samples(self->owner->client, options, on_sample, self, &self->error) ==
           FTREE_OK;
}

/* ---- Moving frames ---- */

/* Sets `from`, and returns true if the frame may have samples that the file lacks. */
static bool plan_frame(live *self, recorded_frame *frame, bool is_review) {
    if (!frame->is_moving || frame->samples == 0)
        return false;
    if (!frame->is_followed || (frame->last_parent && frame->newest < frame->floor)) {
        /* It is new, or its clock was reset. */
        free(frame->last_parent);
        frame->last_parent = NULL;
        frame->recent.count = 0;
        frame->floor = frame->oldest_in_memory;
        frame->is_followed = true;
    }
    frame->from = frame->floor;
    if (!frame->last_parent)
        return true;
    if (frame->oldest > frame->last && frame->samples > 1 && !self->reported_loss) {
        cli_note("warning: samples of '%s' may have left the daemon's history before they were "
                 "recorded; start frametreed with a longer --history",
                 frame->name);
        self->reported_loss = true;
    }
    if (frame->newest < frame->last)
        frame->last = frame->newest;
    else if (!is_review && frame->newest > frame->last)
        frame->from = frame->last;
    else if (!is_review)
        return false;
    return true;
}

static int compare_starts(const void *left, const void *right) {
    ftree_time a = (*(recorded_frame *const *)left)->from,
               b = (*(recorded_frame *const *)right)->from;
    return (a > b) - (a < b);
}

/* One request serves the frames whose new samples start at about the same stamp. */
static bool fetch_together(live *self, recorded_frame **due, size_t count) {
    const char **names = cli_allocate(count, sizeof *names);
    ftree_samples_options options = {.frames = names, .has_from = true, .has_to = true};
    bool ok = true;
    qsort(due, count, sizeof(recorded_frame *), compare_starts);
    for (size_t at = 0; ok && at < count; at += options.frame_count) {
        options.from = options.to = due[at]->from;
        for (options.frame_count = 0;
             at + options.frame_count < count && options.frame_count < NAMES_A_REQUEST;) {
            const recorded_frame *frame = due[at + options.frame_count];
            if (instant_distance(options.from, frame->from) > LATE)
                break;
            options.to = frame->newest > options.to ? frame->newest : options.to;
            names[options.frame_count++] = frame->name;
        }
        self->newest = options.to;
        ok = fetch(self, &options);
        if (!ok && self->error.status == FTREE_UNKNOWN_FRAME) {
            /* One has gone since the listing. A request without names cannot fail in that way. */
            ftree_samples_options all = options;
            all.frames = NULL;
            ok = fetch(self, &all);
        }
    }
    free(names);
    return ok;
}

static bool write_moving(live *self, bool is_review) {
    recorder *owner = self->owner;
    recorded_frame **due = cli_allocate(owner->count, sizeof(recorded_frame *));
    size_t count = 0;
    for (size_t i = 0; i < owner->count; i++) {
        if (plan_frame(self, owner->frames[i], is_review))
            due[count++] = owner->frames[i];
        else
            owner->frames[i]->from = TIME_MAX;
    }
    bool ok = fetch_together(self, due, count);
    for (size_t i = 0; ok && is_review && i < count; i++)
        raise_floor(due[i]);
    free(due);
    return ok;
}

/* ---- Fixed links ---- */

/* Asks for the links that a stamped `reparent` began or ended, from `from` on. */
static bool fetch_links(live *self, recorded_frame *frame, ftree_samples_options options) {
    options.frames = (const char *[]){frame->name};
    options.frame_count = 1;
    frame->from = options.has_from ? options.from : TIME_MIN;
    return fetch(self, &options) || self->error.status == FTREE_UNKNOWN_FRAME;
}

static bool write_changed_link(live *self, recorded_frame *frame) {
    if (frame->last_parent || frame->on_static.parent) {
        ftree_samples_options since = {.has_from = self->has_clock, .from = self->start};
        if (frame->last_parent)
            since = (ftree_samples_options){.has_from = true, .from = frame->floor};
        if (!fetch_links(self, frame, since))
            return false;
        frame->is_untimed = self->received == 0;
    }
    if (!frame->last_parent) {
        recorded_link_set(&frame->on_static, frame->fixed.parent, &frame->fixed.transform);
        recorder_write_static(self->owner, frame, self->start, self->logged);
    }
    frame->fixed_changed = false;
    return true;
}

/* A fixed link on /tf is repeated, or lookups could not pass its last stamp. One that has a stamp
 * lags behind, since the next `reparent` may be stamped a little in the past. */
static bool repeat_link(live *self, recorded_frame *frame, bool is_last) {
    ftree_time until =
        is_last || frame->is_untimed ? self->clock : instant_before(self->clock, LATE);
    if (!self->has_clock || until <= frame->last || instant_distance(frame->last, until) > HOUR)
        return true;
    bool ok = true;
    if (frame->is_untimed)
        write_link(self, frame, &frame->fixed, until);
    else
        ok = fetch_links(self, frame,
                         (ftree_samples_options){
                             .has_from = true, .has_to = true, .from = frame->last, .to = until});
    raise_floor(frame);
    return ok;
}

static bool write_fixed(live *self, bool is_last) {
    recorder *owner = self->owner;
    bool ok = true;
    self->newest = self->clock;
    for (size_t i = 0; ok && i < owner->count; i++) {
        recorded_frame *frame = owner->frames[i];
        if (!frame->is_listed || !frame->fixed.parent)
            continue;
        ok = (!frame->fixed_changed || write_changed_link(self, frame)) &&
             (!frame->last_parent || repeat_link(self, frame, is_last));
    }
    return ok;
}

static void rewrite_statics(live *self) {
    tf_writer_withdraw_static(&self->owner->writer);
    for (size_t i = 0; i < self->owner->count; i++)
        if (self->owner->frames[i]->on_static.parent)
            recorder_write_static(self->owner, self->owner->frames[i], self->start,
                                  self->began_wall);
    tf_writer_flush(&self->owner->writer);
    self->statics_are_wrong = false;
}

/* ---- The loop ---- */

static void read_clock(live *self, bool is_first) {
    const recorded_frame *freshest = NULL;
    for (size_t i = 0; i < self->owner->count; i++) {
        recorded_frame *frame = self->owner->frames[i];
        if (is_first &&
            frame->samples > 0) { /* Of the history so far, only the newest is wanted. */
            frame->is_followed = true;
            frame->floor = frame->newest;
        }
        if (frame->is_moving && frame->samples > 0 && frame->age >= 0 &&
            (!freshest || frame->age < freshest->age))
            freshest = frame;
    }
    if (!freshest)
        return;
    if (!self->has_clock)
        self->start = is_first ? freshest->newest : freshest->oldest_in_memory;
    self->clock = freshest->newest;
    self->has_clock = true;
}

static bool poll_daemon(live *self, bool is_first, bool is_review, bool is_last) {
    if (!is_first && recorder_list(self->owner, &self->error) != FTREE_OK)
        return false;
    self->now = self->began_wall + (ftree_time)duration_nanoseconds(monotonic_now() - self->began);
    read_clock(self, is_first);
    bool ok = write_fixed(self, is_last) && write_moving(self, is_review);
    if (self->statics_are_wrong)
        rewrite_statics(self);
    return ok;
}

int record_live(recorder *self, double duration) {
    live job = {.owner = self, .began = monotonic_now(), .began_wall = wall_clock_now()};
    job.logged = job.began_wall;
    double reviewed = -INFINITY;
    for (bool is_first = true, is_last = false, lost = false; !is_last; is_first = false) {
        double now = monotonic_now();
        is_last = recorder_must_stop(self) || now - job.began >= duration;
        bool is_review = is_last || now - reviewed >= REVIEW, was_lost = lost;
        lost = !poll_daemon(&job, is_first, is_review, is_last);
        if (lost && ftree_is_refusal(job.error.status))
            return cli_report(&job.error);
        if (lost && !was_lost)
            cli_note("%s%s", job.error.message, is_last ? "" : "; trying again");
        if (was_lost && !lost)
            cli_note("connected again");
        if (is_review) {
            tf_writer_flush(&self->writer);
            reviewed = now;
        }
        if (is_first)
            cli_note("recording; press Ctrl-C to stop");
        /* A large tree takes long to list, and must not keep the daemon busy. */
        if (!is_last)
            cli_sleep(fmin(fmax(POLL, fmin(monotonic_now() - now, 1)),
                           job.began + duration - monotonic_now()));
    }
    return CLI_DONE;
}
