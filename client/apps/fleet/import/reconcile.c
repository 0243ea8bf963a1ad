#include "client/apps/fleet/import/reconcile.h"

#include <stdio.h>
#include <string.h>

typedef struct plan {
    owner *source;
    const frame_list *local;
    ARRAY(ftree_frame) changes;
    ARRAY(const char *) removals;
    ARRAY(const char *) expired;
    size_t moves; /* how many of the changes a sample could make as well */
} plan;

static bool has_only_samples(const ftree_frame *frame) {
    return frame->kind == FTREE_DYNAMIC && frame->rest == FTREE_REST_NONE;
}

/* Returns the index of the first frame whose name does not sort before `name`. */
static size_t lower_bound(const frame_list *sorted, const char *name) {
    size_t low = 0;
    for (size_t count = sorted->frames.count; count > 0;) {
        size_t half = count / 2;
        bool is_before = strcmp(sorted->frames.items[low + half].frame.name, name) < 0;
        low += is_before ? half + 1 : 0;
        count = is_before ? count - half - 1 : half;
    }
    return low;
}

/* A frame that the owner has removed loses its link in the same write as all other changes. If
 * local frames hang under it, it stays as their root. */
static void plan_removal(plan *self, const listed_frame *present) {
    const ftree_frame *frame = &present->frame;
    if (frame->expires) { /* Such a root vanishes with its last child. */
        require_memory(frame->kind == FTREE_ROOT || array_push(&self->expired, frame->name));
        return;
    }
    ftree_frame root = {.name = frame->name, .kind = FTREE_ROOT, .imported = true};
    require_memory(frame->kind == FTREE_ROOT || array_push(&self->changes, root));
    require_memory(present->has_local_child || array_push(&self->removals, frame->name));
}

static void plan_removals(plan *self) {
    imported_name prefix = name_import(self->source->name.text, "");
    size_t length = strlen(prefix.text);
    for (size_t at = lower_bound(self->local, prefix.text); at < self->local->frames.count; at++) {
        const listed_frame *present = &self->local->frames.items[at];
        const char *name = present->frame.name;
        if (strncmp(name, prefix.text, length) != 0)
            break;
        if (present->frame.imported && !frame_list_find(&self->source->list, name))
            plan_removal(self, present);
    }
}

static void note_daemon_state(plan *self, size_t at) {
    const ftree_frame *wanted = &self->source->list.frames.items[at].frame;
    const listed_frame *present = frame_list_find(self->local, wanted->name);
    imported_frame *state = &self->source->states[at];
    bool is_local = present && !present->frame.imported && present->frame.kind != FTREE_ROOT;
    if (is_local && !state->is_overridden && wanted->kind != FTREE_ROOT)
        fleet_log("'%s' has a local definition, so the one from '%s' is ignored; mount only an "
                  "owner's root",
                  wanted->name, self->source->name.text);
    state->is_overridden = is_local;
    state->needs_parent = false;
    state->has_sample = present && present->has_sample;
    state->daemon_newest = present ? present->newest : 0;

    const sample *newest = &state->newest;
    bool agrees = newest->kind == SAMPLE_NONE
                      ? !state->has_sample
                      : state->has_sample && state->daemon_newest == newest->stamp;
    if (state->is_known && !agrees)
        owner_mark_pending(self->source, at);
}

/* Frames that expire at the owner may come and go many times a second, so they are not saved here
 * either. One that a saved frame hangs under has to be saved. */
static void choose_unsaved(plan *self) {
    const listed_frame *frames = self->source->list.frames.items;
    imported_frame *states = self->source->states;
    size_t count = self->source->list.frames.count;
    for (size_t i = 0; i < count; i++) {
        const ftree_frame *wanted = &frames[i].frame;
        const listed_frame *present = frame_list_find(self->local, wanted->name);
        states[i].is_unsaved = wanted->expires && (!present || present->frame.expires) &&
                               (wanted->kind == FTREE_ROOT ? !present || !present->frame.parent
                                                           : has_only_samples(wanted));
    }
    for (size_t i = 0; i < count; i++)
        for (size_t at = frames[i].parent;
             !states[i].is_unsaved && at != NO_FRAME && states[at].is_unsaved;
             at = frames[at].parent)
            states[at].is_unsaved = false;
}

static void plan_change(plan *self, size_t at) {
    const listed_frame *listed = &self->source->list.frames.items[at];
    imported_frame *states = self->source->states;
    const listed_frame *present = frame_list_find(self->local, listed->frame.name);
    ftree_frame wanted = listed->frame;
    wanted.expires = states[at].is_unsaved;
    if (wanted.joint.mimic && states[listed->leader].is_overridden)
        joint_drop_mimic(&wanted.joint);
    if (states[at].is_overridden || (present && present->hash == frame_hash(&wanted)))
        return;
    bool is_move = present && present->frame.kind == FTREE_DYNAMIC && !present->frame.expires &&
                   has_only_samples(&wanted);
    states[at].needs_parent = is_move || wanted.expires;
    if (wanted.expires)
        return;
    require_memory(array_push(&self->changes, wanted));
    self->moves += is_move;
}

/* If samples have only moved frames to other parents, they do so here too, which keeps the
 * histories. Whatever still differs at the next attempt is set. */
static bool needs_set(const plan *self) {
    return self->changes.count > (self->source->is_new ? self->moves : 0);
}

/* The writes are queued together, so the daemon commits them and shows them together. A failure of
 * the `set` goes to `set_error` as well. */
static ftree_status write_definitions(const plan *self, const reconcile_target *target,
                                      ftree_error *set_error, ftree_error *error) {
    ftree_client *client = target->client;
    ftree_edit_options guard = {.has_if_revision = true, .if_revision = target->revision};
    bool sets = needs_set(self);
    for (size_t i = 0; sets && i < self->source->list.frames.count; i++)
        self->source->states[i].needs_parent &= self->source->states[i].is_unsaved;
    ftree_client_begin_pipeline(client);
    if (sets)
        ftree_client_set(client, self->changes.items, self->changes.count,
                         &(ftree_set_options){.keep_samples = true, .edit = &guard}, set_error);
    if (self->expired.count > 0)
        ftree_client_remove_many(client, self->expired.items, self->expired.count, true, NULL, NULL,
                                 NULL);
    if (self->removals.count > 0)
        ftree_client_remove_many(client, self->removals.items, self->removals.count, false,
                                 sets ? NULL : &guard, NULL, NULL);
    return ftree_client_end_pipeline(client, error);
}

static ftree_status write_plan(const plan *self, const reconcile_target *target,
                               ftree_error *error) {
    ftree_error set_error = {.status = FTREE_OK};
    ftree_status status = write_definitions(self, target, &set_error, error);
    self->source->is_defined = set_error.status == FTREE_OK;
    self->source->is_new = false;
    /* Samples go on after a refused removal, because they may move the frames that prevent it. */
    ftree_client_begin_pipeline(target->client);
    writer_flush(target->writer, self->source, target->client);
    ftree_status sampled = ftree_client_end_pipeline(target->client, status ? NULL : error);
    return status ? status : sampled;
}

ftree_status reconcile(owner *source, const reconcile_target *target, ftree_error *error) {
    plan self = {.source = source, .local = target->local};
    choose_unsaved(&self);
    for (size_t i = 0; i < source->list.frames.count; i++)
        note_daemon_state(&self, i);
    for (size_t i = 0; i < source->list.frames.count; i++)
        plan_change(&self, i);
    plan_removals(&self);

    ftree_status status = write_plan(&self, target, error);
    free(self.changes.items);
    free(self.removals.items);
    free(self.expired.items);
    return status;
}
