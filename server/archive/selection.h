/* Picks the samples that a request needs out of one frame's blocks, and makes a history of them.
 *
 * The blocks must come in order of stamp, but those that hold nothing of use may be left out. The
 * history has a break wherever a wanted instant lies between two samples that do not belong
 * together, so nothing is ever interpolated across what was not recorded or not read. */
#ifndef SERVER_ARCHIVE_SELECTION_H
#define SERVER_ARCHIVE_SELECTION_H

#include "core/tree/storage/motion.h"
#include "server/archive/block.h"
#include "server/archive/wanted.h"

/* It starts zeroed, except for the first three members. */
typedef struct selection {
    const wanted *wanted;
    tree_motion *motion;
    uint64_t longest_gap; /* A longer one is a break. */

    ARRAY(uint64_t) rows; /* pose_rows or joint_rows */
    ARRAY(extra_row) extras;
    size_t count, count_wanted; /* the samples, and those of them from `wanted->first` on */
    ftree_time newest;
    int64_t run;  /* that of the newest sample */
    bool follows; /* The next block starts with the sample after the newest. */
    bool failed;  /* Memory has run out. */

    size_t next;   /* the first instant that is after every block so far */
    size_t judged; /* the first instant that is after the newest sample but one */
    size_t owed;   /* the samples of margin that the instants before `next` still need */
    /* Gap thresholds vary from block to block, but a history has only one. */
    uint64_t largest_threshold, threshold_of_gaps;
    bool has_gaps;
} selection;

/* Takes what is needed of the block's first `count` samples. */
void selection_add(selection *self, const block *samples, size_t count, node_id parent);

/* True if the block after the last one is needed. */
bool selection_continues(const selection *self);
/* True if no more blocks are needed. */
bool selection_is_complete(const selection *self);

static inline size_t selection_bytes(const selection *self) {
    return self->rows.count * sizeof(uint64_t) + self->extras.count * sizeof(extra_row);
}

/* Gives the samples to the motion, whose history must be empty. They get `extras` if `varies` is
 * set, if one has a scale, or if one's parent is not `parent`. */
void selection_finish(selection *self, node_id parent, bool varies);
void selection_free(selection *self);

#endif
