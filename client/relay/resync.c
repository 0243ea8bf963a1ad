#include "client/relay/resync.h"

#include "client/relay/names.h"
#include "client/relay/report.h"
#include "client/relay/statics.h"

static void forget(relay *self, relay_name *name) {
    (void)self;
    name->kind = FTREE_ROOT;
    name->frame = name->leader = NULL;
    if (name->samples == 0 && name->held.count == 0)
        name->has_newest = false;
}

/* Any new sample replaces a restored one, so an earlier stamp is not a reset. */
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
    /* The pages of a listing can come from different states of the tree, so the leaders could form
     * a loop. */
    relay_name *leader = relay_intern(self, &self->joints, "", definition->mimic);
    const relay_name *above = leader;
    while (above && above != joint)
        above = above->leader;
    joint->leader = above ? NULL : leader;
}

/* A scene can hold millions of static frames, so only those that the source has named are kept. */
static void note_frame(void *context, const ftree_frame_info *info) {
    relay *self = context;
    ftree_kind kind = info->frame.kind;
    relay_name *name = kind == FTREE_DYNAMIC || kind == FTREE_JOINT
                           ? relay_intern(self, &self->frames, "", info->frame.name)
                           : relay_find(&self->frames, info->frame.name);
    if (!name)
        return;
    name->kind = kind;
    relay_compare_static(self, name, &info->frame);
    if (kind == FTREE_JOINT)
        note_joint(self, name, info);
    else
        note_newest(name, info);
}

void relay_list_frames(relay *self) {
    if (!relay_is_ok(self))
        return;
    relay_walk(&self->frames, forget, self);
    relay_walk(&self->joints, forget, self);
    ftree_error error;
    if (ftree_client_frames(self->client, note_frame, self, &error) != FTREE_OK)
        relay_fail(self, &error);
}
