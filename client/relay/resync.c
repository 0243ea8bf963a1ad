/* Learns from the daemon what each frame is. */
#include "client/relay/state.h"

static void forget(relay *self, relay_name *name) {
    (void)self;
    name->kind = FTREE_ROOT;
    name->frame = name->leader = NULL;
    if (name->samples == 0 && !name->suspect.name)
        name->has_newest = false;
}

/* A restored sample gives way to any stamp, so it is no clock to go back from. */
static void note_newest(relay_name *name, const ftree_frame_info *info) {
    if (name->samples == 0 && info->samples > 0 && !info->restored) {
        name->has_newest = true;
        name->newest = info->newest;
    }
}

static void note_joint(relay *self, relay_name *frame, const ftree_frame_info *info) {
    const ftree_joint *definition = &info->frame.joint;
    relay_name *joint = relay_intern(self, &self->joints, "", definition->name);
    if (!joint)
        return;
    joint->frame = frame;
    note_newest(joint, info);
    if (!definition->mimic)
        return;
    /* The pages of a listing can come from different states, and so together hold a loop. */
    relay_name *leader = relay_intern(self, &self->joints, "", definition->mimic);
    const relay_name *above = leader;
    while (above && above != joint)
        above = above->leader;
    joint->leader = above ? NULL : leader;
}

/* A scene can hold millions of static frames: only those that the source has named are kept. */
static void note_frame(void *context, const ftree_frame_info *info) {
    relay *self = context;
    ftree_kind kind = info->frame.kind;
    relay_name *name = kind == FTREE_DYNAMIC || kind == FTREE_JOINT
                           ? relay_intern(self, &self->frames, "", info->frame.name)
                           : relay_find(&self->frames, info->frame.name);
    if (!name)
        return;
    name->kind = kind;
    if (kind == FTREE_JOINT)
        note_joint(self, name, info);
    else
        note_newest(name, info);
}

void relay_list_frames(relay *self) {
    if (relay_has_failed(self))
        return;
    relay_walk(self->frames, forget, self);
    relay_walk(self->joints, forget, self);
    ftree_error error;
    if (ftree_client_frames(self->client, note_frame, self, &error) != FTREE_OK)
        relay_fail(self, &error);
}

static void resend_if_lost(relay *self, relay_name *name) {
    if (name->is_static && (name->unsent || name->kind == FTREE_ROOT))
        name->unsent = self->statics_unsent = true;
}

ftree_status relay_survey(relay *self, ftree_error *error) {
    relay_settle(self);
    self->failure.status = FTREE_OK;
    ftree_info info;
    if (ftree_client_info(self->client, &info, &self->failure) == FTREE_OK) {
        self->history = info.history;
        self->samples_max = info.limits.samples;
        relay_list_frames(self);
    }
    if (relay_has_failed(self))
        *error = self->failure;
    else
        relay_walk(self->frames, resend_if_lost, self);
    return self->failure.status;
}
