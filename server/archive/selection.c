#include "server/archive/selection.h"

#include "core/tree/storage/transform.h"

#include <stdlib.h>

/* One block, as it is being read. The samples before `done` have been taken or passed over. */
typedef struct block_cursor {
    const block *samples;
    size_t count, done;
    node_id parent;
} block_cursor;

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* ---- Intervals ---- */

/* An instant at the start of an interval needs no interpolation. The fast paths look at that
 * interval all the same, so it counts as read if it is `whole`. */
static bool is_interval_read(selection *self, ftree_time from, ftree_time to, bool whole) {
    const wanted *all = self->wanted;
    bool is_at_start = false;
    for (; self->judged < all->instants.count && all->instants.items[self->judged] <= from;
         self->judged++)
        is_at_start = all->instants.items[self->judged] == from;
    return (is_at_start && whole) ||
           (self->judged < all->instants.count && wanted_start(all, self->judged) < to);
}

static void judge_interval(selection *self, const block_header *header, ftree_time to,
                           bool adjacent) {
    uint64_t length = instant_distance(self->newest, to), threshold = header->gap_threshold;
    bool breaks = header->run != self->run || (length > threshold && length > self->longest_gap);
    if (is_interval_read(self, self->newest, to, adjacent && !breaks)) {
        breaks |= !adjacent;
        threshold = breaks && length <= threshold ? length - 1 : threshold;
        if (threshold > self->largest_threshold)
            self->largest_threshold = threshold;
        if (length > threshold && (!self->has_gaps || threshold < self->threshold_of_gaps))
            self->threshold_of_gaps = threshold;
        self->has_gaps |= length > threshold;
    } else {
        breaks &= adjacent; /* Cubic interpolation reads the intervals next to its own. */
    }
    self->failed |= breaks && !array_push(&self->motion->breaks, to);
}

/* ---- Samples ---- */

/* Takes the samples from `begin` up to, but not including, `end`. */
static void take(selection *self, block_cursor *at, size_t begin, size_t end) {
    const block_header *header = &at->samples->header;
    bool is_joint = header->columns == JOINT_COLUMNS;
    size_t words = 1 + (is_joint ? JOINT_COLUMNS : POSE_COLUMNS);
    begin = begin > at->done ? begin : at->done;
    if (begin >= end || self->failed)
        return;
    if (!array_reserve(&self->rows, self->rows.count + (end - begin) * words) ||
        (!is_joint && !array_reserve(&self->extras, self->count + end - begin))) {
        self->failed = true;
        return;
    }
    bool adjacent = begin == 0 ? self->follows : begin == at->done;
    for (size_t position = begin; position < end; position++, adjacent = true) {
        const uint64_t *row = block_row(at->samples, position);
        if (self->count++ > 0)
            judge_interval(self, header, (ftree_time)*row, adjacent);
        self->newest = (ftree_time)*row;
        self->run = header->run;
        self->count_wanted += self->newest >= self->wanted->first;
        for (size_t word = 0; word < words; word++)
            self->rows.items[self->rows.count++] = row[word];
        extra_row extra = {UNIT_SCALE, at->parent};
        if (header->columns == SCALED_COLUMNS)
            memcpy(&extra.scale, row + words, sizeof extra.scale);
        if (!is_joint)
            self->extras.items[self->extras.count++] = extra;
    }
    at->done = end;
}

/* Both ends of a block are always taken, because an instant in another block may need them. */
void selection_add(selection *self, const block *samples, size_t count, node_id parent) {
    ASSERT(count > 0 && (self->count == 0 || block_stamp(samples, 0) > self->newest));
    const wanted *all = self->wanted;
    size_t margin = all->margin, passed = 0, reached = 0;
    block_cursor at = {samples, count, 0, parent};
    ftree_time last = block_stamp(samples, count - 1);
    take(self, &at, 0, smaller(margin, count));
    self->owed -= smaller(self->owed, count);
    for (; self->next < all->instants.count && wanted_start(all, self->next) <= last;
         self->next++) {
        ftree_time start = wanted_start(all, self->next), end = all->instants.items[self->next];
        while (passed < count && block_stamp(samples, passed) <= start)
            passed++;
        while (reached < count && block_stamp(samples, reached) <= end)
            reached++;
        take(self, &at, passed - smaller(margin, passed), smaller(reached + margin, count));
        if (end >= last)
            break;
        self->owed = reached + margin - smaller(reached + margin, count);
    }
    take(self, &at, count - smaller(margin, count), count);
    self->follows = true;
}

bool selection_continues(const selection *self) {
    return self->owed > 0 || (self->count > 0 && self->next < self->wanted->instants.count &&
                              wanted_start(self->wanted, self->next) <= self->newest);
}

bool selection_is_complete(const selection *self) {
    return self->failed || self->count_wanted >= self->wanted->quota ||
           (self->owed == 0 && self->next == self->wanted->instants.count);
}

void selection_finish(selection *self, node_id parent, bool varies) {
    if (self->count == 0)
        return;
    for (size_t i = 0; !varies && i < self->extras.count; i++)
        varies =
            self->extras.items[i].parent != parent || !scale_is_unit(self->extras.items[i].scale);
    tree_history *history = &self->motion->history;
    history_adopt(history, self->rows.items, varies ? self->extras.items : NULL,
                  (uint32_t)self->count, parent);
    if (self->has_gaps || self->largest_threshold)
        history->gap_threshold = self->has_gaps ? self->threshold_of_gaps : self->largest_threshold;
    self->rows.items = NULL;
    if (varies)
        self->extras.items = NULL;
}

void selection_free(selection *self) {
    free(self->rows.items);
    free(self->extras.items);
}
