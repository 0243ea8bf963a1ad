#include "proto/shm/slot_write.h"

static segment_slot *slot_at(const segment_writer *segment, uint64_t offset) {
    return (segment_slot *)(void *)(segment->base + offset);
}

static slot_version current_version(const segment_writer *segment, uint64_t offset) {
    const segment_slot *slot = slot_at(segment, offset);
    return slot->versions[slot_current(slot, segment->sequence)];
}

static bool retire_ring(segment_writer *segment, const slot_version *version) {
    return segment_retire(segment, version->rows, version->capacity * version_sample_size(version));
}

/* ---- Rows ---- */

static void put_rows(segment_writer *segment, const slot_version *version,
                     const tree_history *history, uint32_t first) {
    for (uint32_t i = first; i < history->count; i++) {
        history_sample sample = history_get(history, i);
        void *row = segment->base + version_row(version, i);
        if (version->flags & SLOT_JOINT)
            *(joint_row *)row = (joint_row){sample.stamp, sample.position};
        else
            *(pose_row *)row =
                (pose_row){sample.stamp, {sample.trs.translation, sample.trs.rotation}};
        if (version->flags & SLOT_EXTRAS)
            *(extra_row *)(void *)(segment->base + version_extra(version, i)) =
                (extra_row){sample.trs.scale, sample.parent};
    }
}

static uint32_t count_expired(const segment_writer *segment, const slot_version *old,
                              ftree_time oldest) {
    uint32_t count = 0;
    while (count < old->count &&
           *(const ftree_time *)(void *)(segment->base + version_row(old, count)) < oldest)
        count++;
    return count;
}

static uint32_t count_unchanged(const tree_history *history, ftree_time from) {
    uint32_t count = from <= history->oldest ? 0 : history->count;
    while (count > 0 && history_stamp(history, count - 1) >= from)
        count--;
    return count;
}

/* Returns false if the history needs a new ring. */
static bool update_ring(segment_writer *segment, const slot_version *old, slot_version *next,
                        const tree_history *history, ftree_time from) {
    uint32_t kept = count_unchanged(history, from);
    if (kept == 0 || (old->flags ^ next->flags) & (SLOT_JOINT | SLOT_EXTRAS))
        return false;
    uint32_t expired = count_expired(segment, old, history->oldest);
    /* The new rows must not wrap round onto the expired ones, which readers may still use. */
    if (expired + kept > old->count || expired + history->count > old->capacity ||
        old->capacity / 8 > history->count + 16)
        return false;
    next->rows = old->rows;
    next->capacity = old->capacity;
    next->first = (uint32_t)version_index(old, expired);
    if (expired + kept == old->count) {
        next->epoch = old->epoch;
        next->dropped = old->dropped + expired;
    } else {
        segment_exclude_readers(segment);
    }
    put_rows(segment, next, history, kept);
    return true;
}

static bool replace_ring(segment_writer *segment, const slot_version *old, slot_version *next,
                         const tree_history *history) {
    if (history->count > 0) {
        size_t sample_size = version_sample_size(next);
        segment_block ring =
            segment_allocate(segment, (history->count + history->count / 8 + 2) * sample_size);
        if (!ring.offset)
            return false;
        next->rows = ring.offset;
        next->capacity = (uint32_t)(ring.size / sample_size);
        put_rows(segment, next, history, 0);
    }
    return retire_ring(segment, old);
}

/* ---- Slots ---- */

static slot_version summarise(const tree_motion *motion, uint64_t sequence) {
    const tree_history *history = &motion->history;
    return (slot_version){.sequence = sequence,
                          .oldest = history->oldest,
                          .newest = history->newest,
                          .density = history->density,
                          .gap_threshold = history->gap_threshold,
                          .count = history->count,
                          .flags = (history_is_joint(history) ? SLOT_JOINT : 0) |
                                   (history->extras ? SLOT_EXTRAS : 0) |
                                   (motion->has_arrival ? SLOT_HAS_ARRIVAL : 0) |
                                   (motion->restored ? SLOT_RESTORED : 0),
                          .arrival = motion->arrival,
                          .refreshed = motion->refreshed,
                          .extras_until = history->extras_until,
                          .epoch = sequence,
                          .parent = history->parent};
}

bool slot_write(segment_writer *segment, uint64_t *slot, const tree_motion *motion,
                ftree_time from) {
    if (!*slot) {
        if (!(*slot = segment_allocate(segment, sizeof(segment_slot)).offset))
            return false;
        memset(slot_at(segment, *slot), 0, sizeof(segment_slot));
    }
    slot_version old = current_version(segment, *slot);
    slot_version next = summarise(motion, segment->sequence + 2);
    if (!update_ring(segment, &old, &next, &motion->history, from) &&
        !replace_ring(segment, &old, &next, &motion->history))
        return false;
    if (next.flags & ~old.flags & SLOT_EXTRAS)
        segment_header_of(segment)->has_extras = true;

    /* Readers choose by `sequence`, so it is written first and in one piece. */
    segment_slot *both = slot_at(segment, *slot);
    slot_version *spare = &both->versions[!slot_current(both, segment->sequence)];
    __atomic_store_n(&spare->sequence, next.sequence, __ATOMIC_RELAXED);
    memcpy(&spare->rows, &next.rows, sizeof next - offsetof(slot_version, rows));
    return true;
}

bool slot_free(segment_writer *segment, uint64_t *slot) {
    if (!*slot)
        return true;
    slot_version last = current_version(segment, *slot);
    bool freed =
        retire_ring(segment, &last) && segment_retire(segment, *slot, sizeof(segment_slot));
    *slot = 0;
    return freed;
}
