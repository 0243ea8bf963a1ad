/* One of a mirror's two trees. If the mirror reads shared memory, the tree has no samples, and the
 * side knows where in that memory they are. */
#ifndef CLIENT_LIB_MIRROR_SIDE_H
#define CLIENT_LIB_MIRROR_SIDE_H

#include "proto/messages/replica.h"
#include "proto/shm/reader.h"

/* A parent that a frame's samples may have, under the daemon's id for it. */
typedef struct named_parent {
    node_id id;
    char *name;
} named_parent;

typedef struct shared_frame {
    uint64_t slot;         /* 0 for a frame that has no samples */
    uint64_t shape;        /* with which its definition arrived */
    named_parent *parents; /* owned, and in order of id */
    size_t parent_count;
} shared_frame;

typedef struct mirror_side {
    ftree_tree *tree;
    uint64_t generation; /* the same on both sides, and new after each reset */

    segment_view segment;       /* unmapped if the tree has the samples */
    uint64_t shape;             /* of the segment, up to which the tree has every definition */
    ARRAY(shared_frame) frames; /* by node_id; it may hold a stale entry for a tombstone */
    ftree_time clock_offset;    /* converts the daemon's monotonic clock to ours */
} mirror_side;

static inline bool side_is_shared(const mirror_side *self) {
    return self->segment.base;
}

/* Returns a number that no tree in this process has had as its generation. */
uint64_t side_new_generation(void);
/* Frees everything, and leaves the side zeroed. */
void side_clear(mirror_side *self);
/* Like replica_apply. `segment` is the descriptor of the shared memory, or -1. */
bool side_apply(mirror_side *self, wire_decoder *decoder, const replica_changes *changes,
                ftree_time packed, int segment);

/* Returns NULL if the frame has no such parent. */
const char *side_parent_name(const shared_frame *frame, node_id id);
/* Converts a time on the daemon's monotonic clock to ours. */
static inline ftree_time side_our_time(const mirror_side *self, ftree_time daemons) {
    return (ftree_time)((uint64_t)daemons + (uint64_t)self->clock_offset);
}
/* Returns a number that changes whenever the shared samples do. With `partial`, only the samples of
 * this side's frames count. */
uint64_t side_last_write(const mirror_side *self, bool partial);

#endif
