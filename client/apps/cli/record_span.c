#include "client/apps/cli/record_span.h"

#include "client/apps/cli/print.h"
#include "core/base/clock.h"
#include "core/base/instant.h"

#include <stdlib.h>

enum {
    NAMES_A_REQUEST = 10000
};

typedef struct span {
    recorder *owner;
    ftree_samples_options bounds; /* as given, and then as recorded */
    ftree_time oldest, newest;    /* of what the daemon holds; oldest > newest if it is nothing */
    ftree_time start, end;        /* of the window that is being read */
    bool window_has_samples;      /* between its ends */
    ftree_error error;
} span;

static bool read_samples(span *self, ftree_samples_options options, ftree_sample_fn *on_sample,
                         void *context) {
    return ftree_client_samples(self->owner->client, &options, on_sample, context, &self->error) ==
           FTREE_OK;
}

static ftree_samples_options between(ftree_time from, ftree_time to) {
    return (ftree_samples_options){.has_from = true, .has_to = true, .from = from, .to = to};
}

/* ---- What the daemon holds ---- */

static void widen(span *self, ftree_time stamp) {
    self->oldest = stamp < self->oldest ? stamp : self->oldest;
    self->newest = stamp > self->newest ? stamp : self->newest;
}

static void note_timed_link(void *context, const ftree_sample *sample) {
    span *self = context;
    recorder_frame(self->owner, sample->frame)->has_timed_link = true;
    if (!(self->bounds.has_from && sample->stamp == self->bounds.from) &&
        !(self->bounds.has_to && sample->stamp == self->bounds.to))
        widen(self, sample->stamp);
}

/* A frame that is fixed today may have had another link at some time. It then belongs on /tf. */
static bool find_timed_links(span *self) {
    const char **names = cli_allocate(NAMES_A_REQUEST, sizeof *names);
    ftree_samples_options options = self->bounds;
    options.frames = names;
    bool ok = true;
    for (size_t i = 0; ok && i < self->owner->count;) {
        for (options.frame_count = 0;
             i < self->owner->count && options.frame_count < NAMES_A_REQUEST; i++)
            if (self->owner->frames[i]->fixed.parent)
                names[options.frame_count++] = self->owner->frames[i]->name;
        ok = options.frame_count == 0 || read_samples(self, options, note_timed_link, self);
    }
    free(names);
    return ok;
}

/* An end that was not given is taken from the samples. So is a start that is too early, because
 * players would wait from there. Only a link that `reparent` ended can answer before the first
 * sample. */
static void settle_bounds(span *self) {
    uint64_t lead = 0;
    for (size_t i = 0; i < self->owner->count; i++) {
        const recorded_frame *frame = self->owner->frames[i];
        if (frame->has_timed_link)
            lead = HOUR;
        if (frame->has_oldest) {
            widen(self, frame->oldest);
            widen(self, frame->samples > 0 ? frame->newest : wall_clock_now());
        }
    }
    ftree_samples_options *bounds = &self->bounds;
    if (!bounds->has_to)
        bounds->to = self->newest > bounds->from ? self->newest : bounds->from;
    if (!bounds->has_from)
        bounds->from = self->oldest < bounds->to ? self->oldest : bounds->to;
    else if (self->oldest <= bounds->to && bounds->from < instant_before(self->oldest, lead))
        bounds->from = self->oldest;
}

/* ---- The ends. A pose is written at each, so that the file answers for the whole span. ---- */

static bool write_pose_at(span *self, recorded_frame *frame, const char *parent, ftree_time stamp) {
    ftree_lookup_options options = {.time = ftree_at(stamp)};
    ftree_result result;
    ftree_status status = ftree_client_lookup(self->owner->client, parent, frame->name, &options,
                                              &result, &self->error);
    if (status == FTREE_OK)
        recorder_write(self->owner, frame,
                       &(ftree_sample){frame->name, parent, result.transform, true, stamp}, stamp);
    return status == FTREE_OK || (ftree_is_refusal(status) && status != FTREE_STORAGE);
}

static void keep_link(void *link, const ftree_sample *sample) {
    recorded_link_set(link, sample->parent, &sample->transform);
}

/* The parent at the start is that of the sample before it, which may be far back. */
static bool write_start(span *self, recorded_frame *frame) {
    ftree_time start = self->bounds.from;
    if (frame->last_parent || !frame->has_oldest || (frame->samples > 0 && frame->newest < start))
        return true;
    recorded_link before = {0};
    bool ok = true;
    uint64_t reach = SECOND / 16;
    for (ftree_time from = start; ok && !before.parent && from > frame->oldest; reach *= 2) {
        ftree_samples_options options = between(instant_before(from, reach), from);
        options.frames = (const char *[]){frame->name};
        options.frame_count = 1;
        ok = read_samples(self, options, keep_link, &before) ||
             self->error.status == FTREE_UNKNOWN_FRAME;
        from = reach > UINT64_MAX / 2 ? TIME_MIN : options.from;
    }
    ok = ok && (!before.parent || write_pose_at(self, frame, before.parent, start));
    free(before.parent);
    return ok;
}

static bool write_end(span *self, recorded_frame *frame) {
    return !frame->last_parent || frame->last >= self->bounds.to ||
           write_pose_at(self, frame, frame->last_parent, self->bounds.to);
}

static bool for_each_frame(span *self, bool (*visit)(span *self, recorded_frame *frame)) {
    bool ok = true;
    for (size_t i = 0; ok && i < self->owner->count && !recorder_must_stop(self->owner); i++)
        ok = visit(self, self->owner->frames[i]);
    return ok;
}

/* ---- The samples ---- */

static void write_sample(void *context, const ftree_sample *sample) {
    span *self = context;
    if (sample->stamp == self->start && self->start < self->end)
        return; /* The window before has written it. */
    self->window_has_samples |= sample->stamp < self->end;
    recorded_frame *frame = recorder_frame(self->owner, sample->frame);
    if (!frame->on_static.parent)
        recorder_write(self->owner, frame, sample, sample->stamp);
}

static ftree_time end_of_window(const span *self, uint64_t length) {
    ftree_time end = instant_distance(self->start, self->bounds.to) > length
                         ? (ftree_time)((uint64_t)self->start + length)
                         : self->bounds.to;
    for (size_t i = 0; length > (uint64_t)SECOND && i < self->owner->count; i++) {
        const recorded_frame *frame = self->owner->frames[i];
        if (frame->has_oldest && frame->oldest > self->start && frame->oldest < end)
            end = frame->oldest;
    }
    return end;
}

/* Reads a second at a time, and more where there is nothing. That lets Ctrl-C end it. It also
 * repeats the links that `reparent` holds, since the daemon lists those at each window's ends. */
static bool write_windows(span *self) {
    for (uint64_t length = SECOND;
         self->end < self->bounds.to && !recorder_must_stop(self->owner);) {
        self->start = self->end;
        self->end = end_of_window(self, length);
        self->window_has_samples = instant_distance(self->start, self->end) < length;
        if (!read_samples(self, between(self->start, self->end), write_sample, self))
            return false;
        length = self->window_has_samples ? SECOND : length < UINT64_MAX / 2 ? 2 * length : length;
    }
    return true;
}

static bool write_static(span *self, recorded_frame *frame) {
    if (frame->fixed.parent && !frame->has_timed_link) {
        recorded_link_set(&frame->on_static, frame->fixed.parent, &frame->fixed.transform);
        recorder_write_static(self->owner, frame, self->bounds.from, self->bounds.from);
    }
    return true;
}

int record_span(recorder *self, ftree_samples_options bounds) {
    span job = {.owner = self, .bounds = bounds, .oldest = TIME_MAX, .newest = TIME_MIN};
    if (!find_timed_links(&job))
        return cli_report(&job.error);
    settle_bounds(&job);
    job.start = job.end = job.bounds.from;
    if (!for_each_frame(&job, write_static) ||
        !read_samples(&job, between(job.start, job.end), write_sample, &job) ||
        !for_each_frame(&job, write_start) || !write_windows(&job) ||
        !for_each_frame(&job, write_end))
        return cli_report(&job.error);
    if (recorder_must_stop(self) || job.oldest > job.newest)
        return CLI_DONE;
    if (self->written == 0 && self->left_out == 0)
        return cli_fail("the daemon has no sample in this span; it holds stamps from %s to %s",
                        format_seconds(job.oldest).text, format_seconds(job.newest).text);
    if (bounds.has_from && bounds.from < job.oldest)
        cli_note("warning: the daemon has no samples before %s; to keep more, start frametreed "
                 "with --keep or a longer --history",
                 format_seconds(job.oldest).text);
    return CLI_DONE;
}
