/* An ordinary tree that one reader fills from a side and its shared memory, so that it can run the
 * ordinary code. The copy keeps what it has for the next reader, and so catches up cheaply. */
#ifndef CLIENT_LIB_MIRROR_LOCAL_COPY_H
#define CLIENT_LIB_MIRROR_LOCAL_COPY_H

#include "client/lib/mirror/side.h"

typedef enum copy_outcome {
    COPY_DONE,
    COPY_TORN,   /* the daemon wrote meanwhile, so try again */
    COPY_BEHIND, /* the side lacks a definition that the daemon has */
    COPY_NO_MEMORY
} copy_outcome;

/* What the copy has of one frame. */
typedef struct copied_frame {
    uint64_t shape;           /* as in shared_frame */
    uint64_t sequence, epoch; /* of the version whose samples it has, if it has all of them */
    uint64_t end;             /* the rows that it has seen in that epoch */
} copied_frame;

/* A frame with a slot. */
typedef struct moving_frame {
    slot_version version; /* only local_window.c uses these two */
    size_t sample_count;
    node_id on_side, in_copy;
} moving_frame;

typedef struct local_copy {
    ftree_tree *tree;
    uint64_t generation;             /* of `tree` */
    uint64_t side_generation, shape; /* of the side whose definitions it has */
    ARRAY(copied_frame) frames;      /* by node_id */
    ARRAY(moving_frame) moving;      /* among the frames that were last defined */

    /* Scratch space. */
    ARRAY(node_id) needed;
    ARRAY(bool) is_needed; /* by the side's node_id */
    ARRAY(history_sample) samples;
    ARRAY(ftree_time) instants;
} local_copy;

enum {
    POOLED_COPIES = 8
};

/* The copies that no reader is using. A zeroed pool is empty. */
typedef struct copy_pool {
    _Atomic(local_copy *) idle[POOLED_COPIES];
} copy_pool;

/* Returns a copy for the caller alone, or NULL if memory has run out. It takes no lock. */
local_copy *copy_pool_take(copy_pool *pool);
void copy_pool_put(copy_pool *pool, local_copy *copy);
void copy_pool_clear(copy_pool *pool);

/* Starts again with an empty tree. Like the next function, it returns false if memory has run out.
 */
bool local_copy_reset(local_copy *self, const mirror_side *side);
/* Gives the copy the definitions of the frames in `needed`, and lists those that move. A frame that
 * gets a new definition loses its samples. */
bool local_copy_define(local_copy *self, const mirror_side *side);

/* Appends samples from shared memory to a frame's history, and gives them the copy's parents. */
copy_outcome local_copy_append(local_copy *self, const mirror_side *side, const moving_frame *frame,
                               history_sample *samples, size_t count);
/* Copies the rest of a frame's state. Call it after appending. */
void local_copy_annotate(local_copy *self, const mirror_side *side, const moving_frame *frame,
                         const slot_version *version);

static inline tree_history *local_copy_history(const local_copy *self, const moving_frame *frame) {
    return &link_of(self->tree, frame->in_copy)->motion->history;
}

/* Like slot_read, and it also checks that the rows are of the frame's kind. */
static inline bool moving_frame_read(const mirror_side *side, const moving_frame *frame,
                                     uint64_t sequence, slot_version *version) {
    return slot_read(&side->segment, side->frames.items[frame->on_side].slot, sequence, version) &&
           !(version->flags & SLOT_JOINT) == !link_of(side->tree, frame->on_side)->motion->joint;
}

#endif
