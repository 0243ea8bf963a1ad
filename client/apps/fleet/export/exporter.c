#include "client/apps/fleet/export/exporter.h"

#include "client/apps/fleet/base/clock.h"
#include "client/apps/fleet/export/selection.h"
#include "client/apps/fleet/wire/definitions.h"

#include <math.h>

/* Seconds. All newest samples are repeated this often, which makes up for lost messages. */
static const double POSES_PERIOD = 1;
static const double AGE_MARGIN = 0.02, GREATEST_AGE = 1e9;

void exporter_free(exporter *self) {
    frame_list_clear(&self->list);
    free(self->states);
    free(self->snapshot.items);
    free(self->outgoing.items);
}

static exported_frame *carry_states_over(const exporter *self, const frame_list *chosen) {
    exported_frame *states = allocate(chosen->frames.count, sizeof *states);
    for (size_t i = 0; i < chosen->frames.count; i++) {
        const listed_frame *each = &chosen->frames.items[i];
        const listed_frame *old = frame_list_find(&self->list, each->frame.name);
        if (old)
            states[i] = self->states[old - self->list.frames.items];
        states[i].is_known &= old && old->hash == each->hash && frame_moves(&each->frame);
        states[i].newest.frame = (uint32_t)i;
    }
    return states;
}

void exporter_define(exporter *self, const frame_list *local, const fleet_settings *settings) {
    frame_list chosen = {0};
    selection_make(local, settings, &chosen);
    if (chosen.frames.count > MAX_FRAMES) {
        /* Followers must not go on with definitions that can no longer be corrected. */
        fleet_log_once(&self->problem,
                       "error: no frames are exported, because there are more than %d; choose some "
                       "with --only or --exclude",
                       MAX_FRAMES);
        frame_list_clear(&chosen);
    } else {
        self->problem = 0;
    }
    exported_frame *states = carry_states_over(self, &chosen);
    frame_list_clear(&self->list);
    free(self->states);
    self->list = chosen;
    self->states = states;
    self->has_moving_frames = false;
    for (size_t i = 0; i < chosen.frames.count; i++)
        self->has_moving_frames |= frame_moves(&chosen.frames.items[i].frame);

    definitions_write(&self->snapshot, &self->list);
    uint64_t digest = stable_hash(self->snapshot.items, self->snapshot.count);
    self->has_unsent_definitions |= digest != self->digest;
    self->digest = digest;
}

/* ---- Reading samples ---- */

static bool read_sample(const ftree_tree *tree, const ftree_frame_info *info, sample *out) {
    const ftree_frame *frame = &info->frame;
    if (info->samples == 0)
        return true;
    out->stamp = info->newest;
    out->restored = info->restored || info->age < 0;
    if (frame->kind == FTREE_JOINT) {
        out->kind = SAMPLE_POSITION;
        out->position = info->position;
        return true;
    }
    ftree_result result;
    if (ftree_tree_lookup(tree, frame->parent, frame->name, NULL, &result, NULL) != FTREE_OK)
        return false;
    out->kind = result.transform.form == FTREE_FORM_TRS ? SAMPLE_SCALED_POSE : SAMPLE_POSE;
    out->trs = result.transform.trs;
    return true;
}

/* A frame's `age` also counts late and repeated samples, which `max_age` does not. So if the frame
 * is stale at that age, this searches for the age at which it no longer is. */
static double age_of_newest(const ftree_tree *tree, const ftree_frame_info *info) {
    ftree_lookup_options options = {.max_age = info->age + AGE_MARGIN};
    ftree_result result;
    double age = info->age;
    while (age < GREATEST_AGE && ftree_tree_lookup(tree, info->frame.parent, info->frame.name,
                                                   &options, &result, NULL) == FTREE_STALE)
        age = options.max_age *= 1.25;
    return age;
}

void exporter_observe(exporter *self, const ftree_tree *tree, const ftree_frame_info *info,
                      uint64_t hash) {
    const listed_frame *listed = frame_list_find(&self->list, info->frame.name);
    if (!listed || listed->hash != hash || !frame_moves(&listed->frame))
        return;
    exported_frame *state = &self->states[listed - self->list.frames.items];
    const sample *old = &state->newest;
    sample seen = {.frame = old->frame, .run = old->run};
    if (!read_sample(tree, info, &seen) || (state->is_known && samples_equal(old, &seen)))
        return;
    if (seen.kind != SAMPLE_NONE && !seen.restored)
        seen.refreshed = steady_now() - age_of_newest(tree, info);
    if (old->kind != SAMPLE_NONE &&
        (seen.kind == SAMPLE_NONE || seen.restored || seen.stamp < old->stamp))
        seen.run++;
    *state = (exported_frame){.newest = seen, .is_known = true, .is_unsent = true};
    self->has_unsent_samples = true;
}

/* ---- Sending ---- */

static void send_samples(exporter *self, message_type type, const message_header *header,
                         const message_sink *sink) {
    self->outgoing.count = 0;
    for (size_t i = 0; i < self->list.frames.count; i++) {
        exported_frame *state = &self->states[i];
        if (state->is_known && (state->is_unsent || type == MESSAGE_POSES))
            require_memory(array_push(&self->outgoing, state->newest));
        state->is_unsent = false;
    }
    self->has_unsent_samples = false;
    samples_send(&self->outgoing, type, header, sink);
}

bool exporter_send(exporter *self, uint64_t epoch, double rate, const message_sink *sink) {
    if (self->digest == 0)
        return false;
    double now = steady_now(), period = 1 / rate;
    message_header header = {epoch, self->digest, now};
    bool sends_definitions = self->has_unsent_definitions;
    self->has_unsent_definitions = false;
    if (sends_definitions)
        definitions_send(&self->snapshot, &header, sink);

    bool are_poses_due = now >= self->next_poses;
    if (!sends_definitions && (self->has_unsent_samples ? now < self->next_live : !are_poses_due))
        return false;
    /* A message that is a little late does not delay the next one, so the mean rate is kept. */
    if (self->has_unsent_samples)
        self->next_live = fmin(fmax(self->next_live, now - period / 2), now) + period;
    if (sends_definitions || are_poses_due)
        self->next_poses = now + POSES_PERIOD;
    send_samples(self, sends_definitions || are_poses_due ? MESSAGE_POSES : MESSAGE_LIVE, &header,
                 sink);
    return sends_definitions;
}
