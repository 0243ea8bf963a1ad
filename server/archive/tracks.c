#include "server/archive/tracks.h"

#include "server/archive/checksum.h"

#include <stdlib.h>

track *tracks_add(track_table *self, const char *name, uint32_t hash, int64_t run) {
    size_t size = strlen(name) + 1;
    track *added = malloc(sizeof *added + size);
    if (!added || !index_reserve(&self->by_name, self->all.count + 1) ||
        !array_push(&self->all, added)) {
        free(added);
        return NULL;
    }
    *added = (track){.run = run,
                     .last_epoch = run - 1,
                     .starts_run = true,
                     .oldest = TIME_MAX,
                     .newest = TIME_MIN,
                     .reached = TIME_MIN,
                     .pending_from = TIME_MAX,
                     .writing_from = TIME_MAX,
                     .hash = hash,
                     .name = (char *)(added + 1)};
    memcpy(added->name, name, size);
    index_insert(&self->by_name, hash, (uint32_t)self->all.count - 1);
    return added;
}

void tracks_remove(track_table *self, uint32_t position) {
    uint32_t last = (uint32_t)--self->all.count;
    track *removed = self->all.items[position], *moved = self->all.items[last];
    index_remove(&self->by_name, removed->hash, position);
    if (position != last) {
        index_remove(&self->by_name, moved->hash, last);
        index_insert(&self->by_name, moved->hash, position);
        self->all.items[position] = moved;
    }
    free(removed);
}

void tracks_free(track_table *self) {
    for (size_t i = 0; i < self->all.count; i++)
        free(self->all.items[i]);
    free(self->all.items);
    index_free(&self->by_name);
    *self = (track_table){0};
}

uint64_t track_gap_threshold(const track *self) {
    uint64_t intervals[MAX_INTERVALS];
    memcpy(intervals, self->intervals, sizeof intervals);
    return interval_gap_threshold(
        intervals, self->interval_count < MAX_INTERVALS ? self->interval_count : MAX_INTERVALS);
}

void track_close_block(track *self) {
    if (self->open && !self->open->header.gap_threshold)
        self->open->header.gap_threshold = track_gap_threshold(self);
    self->open = NULL;
}

/* Positions are an encoder's readings, so they outlast a new origin, axis or limit. */
int64_t track_meaning(const ftree_joint *joint) {
    if (!joint)
        return 0;
    uint64_t sum = checksum_add(joint->type == FTREE_PRISMATIC, joint->name, strlen(joint->name));
    if (joint->mimic) {
        double rule[] = {joint->multiplier, joint->offset};
        sum =
            checksum_add(checksum_add(sum, joint->mimic, strlen(joint->mimic)), rule, sizeof rule);
    }
    return (int64_t)(sum >> 2 | 1);
}
