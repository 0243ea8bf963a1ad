#include "client/apps/cli/recorder.h"

#include "client/apps/cli/change.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_WARNINGS = 20
};

/* A scale this near to 1 comes from rounding to floats, and is dropped. */
static const double UNIT_SCALE = 1e-6;

static void replace_text(char **text, const char *other) {
    if (*text && other && strcmp(*text, other) == 0)
        return;
    free(*text);
    *text = other ? cli_copy(other) : NULL;
}

bool recorded_link_is(const recorded_link *link, const char *parent,
                      const ftree_transform *transform) {
    if (!link->parent || !parent)
        return link->parent == parent;
    ftree_affine own = ftree_transform_to_affine(&link->transform);
    ftree_affine other = ftree_transform_to_affine(transform);
    for (int i = 0; i < 12; i++)
        if (own.m[i / 4][i % 4] != other.m[i / 4][i % 4])
            return false;
    return strcmp(link->parent, parent) == 0;
}

bool recorded_link_set(recorded_link *link, const char *parent, const ftree_transform *transform) {
    if (recorded_link_is(link, parent, transform))
        return false;
    replace_text(&link->parent, parent);
    if (parent)
        link->transform = *transform;
    return true;
}

/* ---- The frames ---- */

recorded_frame *recorder_frame(recorder *self, const char *name) {
    size_t at = name_table_find(&self->index, name);
    if (at != NAME_TABLE_NONE)
        return self->frames[at];
    recorded_frame *frame = cli_allocate(1, sizeof *frame);
    frame->name = cli_copy(name);
    self->frames = cli_grow(self->frames, self->count, &self->capacity, sizeof(recorded_frame *));
    if (!name_table_add(&self->index, frame->name, self->count))
        exit(cli_fail("out of memory"));
    return self->frames[self->count++] = frame;
}

static void note_frame(void *context, const ftree_frame_info *info) {
    const ftree_frame *definition = &info->frame;
    recorded_frame *frame = recorder_frame(context, definition->name);
    bool is_fixed = definition->kind == FTREE_STATIC ||
                    (definition->kind == FTREE_DYNAMIC && definition->rest == FTREE_REST_STATIC);
    frame->is_listed = true;
    frame->is_moving = !is_fixed && definition->kind != FTREE_ROOT;
    frame->fixed_changed |= recorded_link_set(&frame->fixed, is_fixed ? definition->parent : NULL,
                                              &definition->transform);
    frame->samples = info->samples;
    frame->has_oldest = info->has_kept_from || info->samples > 0;
    frame->oldest = info->has_kept_from ? info->kept_from : info->oldest;
    frame->oldest_in_memory = info->oldest;
    frame->newest = info->newest;
    frame->age = info->age;
}

static void free_frame(recorded_frame *frame) {
    free(frame->name);
    free(frame->fixed.parent);
    free(frame->on_static.parent);
    free(frame->last_parent);
    free(frame->recent.items);
    free(frame);
}

/* A detector makes new names without end, so frames that have gone are forgotten. Those on
 * /tf_static stay, because that topic may have to be written again. */
static void forget_unlisted(recorder *self) {
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++)
        kept += self->frames[i]->is_listed || self->frames[i]->on_static.parent;
    if (kept == self->count)
        return;
    name_table_clear(&self->index);
    kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        recorded_frame *frame = self->frames[i];
        if (!frame->is_listed && !frame->on_static.parent)
            free_frame(frame);
        else if (name_table_add(&self->index, frame->name, kept))
            self->frames[kept++] = frame;
        else
            exit(cli_fail("out of memory"));
    }
    self->count = kept;
}

ftree_status recorder_list(recorder *self, ftree_error *error) {
    for (size_t i = 0; i < self->count; i++)
        self->frames[i]->is_listed = self->frames[i]->is_moving = false;
    ftree_status status = ftree_client_frames(self->client, note_frame, self, error);
    if (status == FTREE_OK)
        forget_unlisted(self);
    return status;
}

void recorder_free(recorder *self) {
    name_table_clear(&self->index);
    for (size_t i = 0; i < self->count; i++)
        free_frame(self->frames[i]);
    free(self->frames);
}

/* ---- The file ---- */

static bool write_transform(recorder *self, recorded_frame *frame, const ftree_sample *sample,
                            bool is_static, ftree_time logged) {
    cli_parts parts = cli_parts_of(&sample->transform);
    tf_transform transform = {.frame = frame->name,
                              .parent = sample->parent,
                              .stamp = sample->stamp,
                              .parent_from_frame = {parts.trs.translation, parts.trs.rotation},
                              .is_static = is_static};
    bool is_rigid = !parts.sheared &&
                    ftree_vec3_distance(parts.trs.scale, ftree_vec3_make(1, 1, 1)) <= UNIT_SCALE;
    if (is_rigid && tf_writer_add(&self->writer, &transform, logged))
        return true;
    if (!frame->is_reported && ++self->left_out <= MAX_WARNINGS)
        cli_note("warning: left out '%s', because tf cannot represent %s", frame->name,
                 is_rigid ? "a stamp before 1901 or after 2038" : "scale or shear");
    frame->is_reported = true;
    return false;
}

void recorder_write(recorder *self, recorded_frame *frame, const ftree_sample *sample,
                    ftree_time logged) {
    if (!frame->last_parent || sample->stamp >= frame->last) {
        replace_text(&frame->last_parent, sample->parent);
        frame->last = sample->stamp;
    }
    if (!write_transform(self, frame, sample, false, logged))
        return;
    if (self->written == 0 || sample->stamp < self->first)
        self->first = sample->stamp;
    if (self->written == 0 || sample->stamp > self->last)
        self->last = sample->stamp;
    self->written++;
}

void recorder_write_static(recorder *self, recorded_frame *frame, ftree_time stamp,
                           ftree_time logged) {
    /* No reader goes by the stamp of a static transform, so one that ROS cannot hold becomes 0. */
    ftree_sample sample = {.parent = frame->on_static.parent,
                           .transform = frame->on_static.transform,
                           .stamp = stamp >= 0 && stamp / TF_SECOND <= INT32_MAX ? stamp : 0};
    write_transform(self, frame, &sample, true, logged);
}

bool recorder_must_stop(const recorder *self) {
    return cli_stopped() || self->writer.file.failure;
}
