#include "client/lib/mirror/local_whole.h"

#include "core/tree/storage/mimics.h"

enum {
    ROWS_AT_ONCE = 512,
    VERSION_TRIES = 8
};

/* ---- Definitions ---- */

static void drop_removed_frames(local_copy *self, const mirror_side *side) {
    for (node_id id = 0; id < self->tree->nodes.count; id++) {
        if (!is_frame(self->tree, id) ||
            tree_find_frame(side->tree, name_of(self->tree, id)) != NO_NODE)
            continue;
        replica_remove(self->tree, id);
        self->frames.items[id] = (copied_frame){0};
    }
    if (self->tree->mimics_are_stale)
        mimics_link(self->tree);
}

static bool define_all(local_copy *self, const mirror_side *side) {
    if (self->side_generation != side->generation && !local_copy_reset(self, side))
        return false;
    if (self->shape == side->shape)
        return true;
    self->needed.count = 0;
    for (node_id id = 0; id < side->tree->nodes.count; id++)
        if (is_frame(side->tree, id) && !array_push(&self->needed, id))
            return false;
    drop_removed_frames(self, side);
    return local_copy_define(self, side);
}

/* ---- Samples ---- */

static bool read_present(const mirror_side *side, const moving_frame *frame,
                         slot_version *version) {
    for (int i = 0; i < VERSION_TRIES; i++) {
        uint64_t sequence = segment_sequence(&side->segment);
        if (moving_frame_read(side, frame, sequence, version) &&
            segment_is_unchanged(&side->segment, sequence))
            return true;
    }
    return false;
}

static void drop_old_rows(copied_frame *have, tree_history *history, const slot_version *version) {
    if (have->epoch != version->epoch || have->end <= version->dropped ||
        have->end - version->dropped > version->count) {
        history_clear(history);
        have->epoch = version->epoch;
        have->end = version->dropped;
    } else if (history->oldest < version->oldest) {
        history_keep(history, history_count_before(history, version->oldest), history->count);
    }
}

/* Within one epoch a row is overwritten only after it has been dropped. So the rows that the frame
 * still has afterwards were read intact, however many commits came between. */
static copy_outcome copy_rows(local_copy *self, const mirror_side *side, const moving_frame *frame,
                              const slot_version *version) {
    copied_frame *have = &self->frames.items[frame->in_copy];
    uint32_t first = (uint32_t)(have->end - version->dropped), count = version->count - first;
    count = count < ROWS_AT_ONCE ? count : ROWS_AT_ONCE;
    for (uint32_t i = 0; i < count; i++)
        self->samples.items[i] = slot_sample(&side->segment, version, first + i);
    segment_fence(memory_order_acquire);
    slot_version after;
    if (!read_present(side, frame, &after) || after.epoch != version->epoch)
        return COPY_TORN;
    uint64_t lost = after.dropped > have->end ? after.dropped - have->end : 0;
    lost = lost < count ? lost : count;
    copy_outcome outcome =
        local_copy_append(self, side, frame, self->samples.items + lost, count - lost);
    have->end += outcome == COPY_DONE ? count : 0;
    return outcome;
}

static copy_outcome copy_frame(local_copy *self, const mirror_side *side,
                               const moving_frame *frame) {
    copied_frame *have = &self->frames.items[frame->in_copy];
    slot_version version;
    if (!read_present(side, frame, &version))
        return COPY_TORN;
    if (version.sequence == have->sequence)
        return COPY_DONE;
    have->sequence = 0;
    drop_old_rows(have, local_copy_history(self, frame), &version);
    while (have->end - version.dropped < version.count) {
        copy_outcome outcome = copy_rows(self, side, frame, &version);
        if (outcome != COPY_DONE)
            return outcome;
    }
    local_copy_annotate(self, side, frame, &version);
    have->sequence = version.sequence;
    return COPY_DONE;
}

copy_outcome local_copy_whole(local_copy *self, const mirror_side *side) {
    if (!define_all(self, side) || !array_reserve(&self->samples, ROWS_AT_ONCE))
        return COPY_NO_MEMORY;
    uint64_t sequence = segment_sequence(&side->segment);
    if (view_header(&side->segment)->shape != side->shape)
        return COPY_BEHIND;
    copy_outcome outcome = COPY_DONE;
    for (size_t i = 0; outcome != COPY_NO_MEMORY && i < self->moving.count; i++) {
        copy_outcome one = copy_frame(self, side, &self->moving.items[i]);
        outcome = one == COPY_DONE ? outcome : one;
    }
    return outcome == COPY_DONE && !segment_is_unchanged(&side->segment, sequence) ? COPY_TORN
                                                                                   : outcome;
}
