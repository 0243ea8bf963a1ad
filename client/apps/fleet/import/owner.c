#include "client/apps/fleet/import/owner.h"

owner *owner_create(const owner_name *name) {
    owner *self = allocate(1, sizeof *self);
    self->name = *name;
    return self;
}

void owner_destroy(owner *self) {
    assembly_clear(&self->arriving);
    assembly_clear(&self->fetched);
    frame_list_clear(&self->list);
    free(self->states);
    free(self->pending.items);
    free(self);
}

void owner_mark_pending(owner *self, size_t frame) {
    imported_frame *state = &self->states[frame];
    require_memory(state->is_pending || array_push(&self->pending, (uint32_t)frame));
    state->is_pending = true;
}

bool owner_lacks_definitions(const owner *self) {
    const presence *live = &self->presence;
    return self->digest == 0 || (live->digest != 0 && live->digest != self->digest);
}

/* ---- Definitions ---- */

static void adopt(owner *self, const frame_list *list, uint64_t digest) {
    owner old = *self;
    self->list = *list;
    self->states = allocate(list->frames.count, sizeof *self->states);
    self->pending.count = 0;
    for (size_t i = 0; i < list->frames.count; i++) {
        const listed_frame *each = &list->frames.items[i];
        const listed_frame *before = frame_list_find(&old.list, each->frame.name);
        if (!before)
            continue;
        imported_frame *state = &self->states[i];
        *state = old.states[before - old.list.frames.items];
        state->newest.frame = (uint32_t)i;
        state->is_known &= before->hash == each->hash;
        bool was_pending = state->is_pending;
        state->is_pending = false;
        if (was_pending && state->is_known)
            owner_mark_pending(self, i);
    }
    frame_list_clear(&old.list);
    free(old.states);
    self->digest = digest;
    self->is_new = true;
    self->is_defined = false;
}

/* Once the owner has been heard, stored definitions count only if they are those that it last
 * announced, so a cache that is behind never undoes a change. */
static void receive_definitions(owner *self, bool is_stored, uint64_t digest, byte_reader *in) {
    uint64_t announced = self->presence.digest;
    bool is_wanted = announced ? digest == announced : self->digest == 0;
    assembly *parts = is_stored ? &self->fetched : &self->arriving;
    if (digest == self->digest || !is_wanted || !assembly_add(parts, digest, in))
        return;
    frame_list list = {0};
    if (definitions_read(&parts->snapshot, self->name.text, &list))
        adopt(self, &list, digest);
    else
        in->failed = true;
    assembly_clear(parts);
}

/* ---- Samples ---- */

static bool fits(const owner *self, const sample *given) {
    if (given->frame >= self->list.frames.count)
        return false;
    const ftree_frame *frame = &self->list.frames.items[given->frame].frame;
    return frame_moves(frame) && (given->kind == SAMPLE_NONE ||
                                  (given->kind == SAMPLE_POSITION) == (frame->kind == FTREE_JOINT));
}

static void take_sample(owner *self, const sample *given, uint64_t epoch, double sent) {
    imported_frame *state = &self->states[given->frame];
    bool same_process = epoch != 0 && epoch == state->epoch;
    if (epoch == 0 ? state->is_known : same_process && sent < state->sent)
        return;
    bool restarts = same_process && given->run != state->newest.run;
    bool has_changed = restarts || !state->is_known || !samples_equal(&state->newest, given);
    state->newest = *given;
    state->is_known = true;
    state->epoch = epoch;
    state->sent = sent;
    state->must_clear |= restarts;
    if (has_changed)
        owner_mark_pending(self, given->frame);
}

/* The age of a sample is known only if it comes from the process that is being followed. */
static void receive_samples(owner *self, const message_header *header, byte_reader *in,
                            sample_list *samples) {
    if (header->digest != self->digest)
        return;
    bool has_age = header->epoch == self->presence.epoch;
    samples_read(in, has_age ? presence_local_time(&self->presence, header->sent) : 0, samples);
    for (size_t i = 0; i < samples->count; i++)
        in->failed |= !fits(self, &samples->items[i]);
    for (size_t i = 0; i < samples->count && !in->failed; i++) {
        sample *each = &samples->items[i];
        each->restored |= !has_age && each->kind != SAMPLE_NONE;
        take_sample(self, each, has_age ? header->epoch : 0, header->sent);
    }
}

static void receive_beat(owner *self, const received_message *message, const message_header *header,
                         byte_reader *in) {
    beat content = beat_read(in);
    bool is_other_process = header->epoch != self->presence.epoch;
    if (in->failed || (content.state != BEAT_ACTIVE && is_other_process))
        return;
    if (presence_hear(&self->presence, message, header))
        presence_beat(&self->presence, self->name.text, header, &content);
}

static void receive_body(owner *self, const received_message *message, const message_header *header,
                         byte_reader *in, sample_list *scratch) {
    if (message->type == MESSAGE_BEAT)
        receive_beat(self, message, header, in);
    else if (!message->is_stored && !presence_hear(&self->presence, message, header))
        return;
    else if (message->type == MESSAGE_DEFINITIONS)
        receive_definitions(self, message->is_stored, header->digest, in);
    else
        receive_samples(self, header, in, scratch);
}

void owner_receive(owner *self, const received_message *message, sample_list *scratch) {
    byte_reader in = message->bytes;
    message_header header = header_read(&in);
    if (!in.failed)
        receive_body(self, message, &header, &in, scratch);
    if (in.failed)
        fleet_log_once(&self->message_problem,
                       "ignoring messages from '%s' that are damaged or have an unknown version",
                       self->name.text);
}
