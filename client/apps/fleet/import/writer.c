#include "client/apps/fleet/import/writer.h"

#include "client/apps/fleet/base/clock.h"

#include <math.h>

/* Seconds. A frame that a sample creates is never saved, and stays until its owner drops it. */
static const double LONGEST_TTL = 1e9;
static const double GREATEST_AGE = 1e8;

static void stage(sample_writer *self, owner *source, uint32_t frame) {
    imported_frame *state = &source->states[frame];
    const sample *newest = &state->newest;
    state->is_pending = false;
    /* A stored sample of unknown age must not replace what the daemon has seen live. */
    if (state->is_overridden || (state->epoch == 0 && state->has_sample))
        return;
    /* An owner sends only newest samples, so an earlier stamp means that its clock was reset. */
    bool starts_again = state->must_clear || newest->kind == SAMPLE_NONE || newest->restored ||
                        newest->stamp < state->daemon_newest;
    if (state->has_sample && starts_again)
        require_memory(array_push(&self->cleared, source->list.frames.items[frame].frame.name));
    state->must_clear = false;
    state->has_sample = newest->kind != SAMPLE_NONE;
    state->daemon_newest = newest->stamp;
    require_memory(!state->has_sample || array_push(&self->samples, *newest));
}

/* A sample names its parent only when it must, so it never undoes a local change of parent. */
static void add_pose(sample_writer *self, owner *source, const sample *given,
                     ftree_write_options *options) {
    const ftree_frame *frame = &source->list.frames.items[given->frame].frame;
    imported_frame *state = &source->states[given->frame];
    ftree_sample pose = {.frame = frame->name,
                         .parent = state->needs_parent ? frame->parent : NULL,
                         .transform.trs = given->trs};
    pose.transform.form = given->kind == SAMPLE_POSE ? FTREE_FORM_POSE : FTREE_FORM_TRS;
    if (state->needs_parent) {
        options->imported = true;
        options->ttl = LONGEST_TTL;
    }
    state->needs_parent = false;
    require_memory(array_push(&self->poses, pose));
}

static void write_group(sample_writer *self, owner *source, const sample *group, size_t size,
                        ftree_client *client) {
    double age = group->restored ? 0 : fmin(fmax(steady_now() - group->refreshed, 0), GREATEST_AGE);
    ftree_write_options options = {
        .has_stamp = true, .stamp = group->stamp, .age = (float)age, .restored = group->restored};
    self->positions.count = self->poses.count = 0;
    for (const sample *each = group; each < group + size; each++) {
        const char *joint = source->list.frames.items[each->frame].frame.joint.name;
        if (each->kind == SAMPLE_POSITION)
            require_memory(array_push(&self->positions, ((ftree_position){joint, each->position})));
        else
            add_pose(self, source, each, &options);
    }
    if (group->kind == SAMPLE_POSITION)
        ftree_client_set_joints(client, self->positions.items, size, &options, NULL);
    else
        ftree_client_publish(client, self->poses.items, size, &options, NULL);
}

void writer_flush(sample_writer *self, owner *source, ftree_client *client) {
    if (!source->is_defined)
        return;
    self->samples.count = self->cleared.count = 0;
    for (size_t i = 0; i < source->pending.count; i++)
        stage(self, source, source->pending.items[i]);
    source->pending.count = 0;
    if (self->cleared.count > 0)
        ftree_client_clear_history(client, self->cleared.items, self->cleared.count, NULL);
    samples_sort(&self->samples);
    for (size_t at = 0, size; at < self->samples.count; at += size) {
        size = samples_group_size(&self->samples, at);
        write_group(self, source, &self->samples.items[at], size, client);
    }
}

void writer_free(sample_writer *self) {
    free(self->samples.items);
    free(self->cleared.items);
    free(self->positions.items);
    free(self->poses.items);
}
