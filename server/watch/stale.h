/* The frames that a mirror has yet to be sent, in the order in which they changed. A zeroed set is
 * empty. */
#ifndef SERVER_WATCH_STALE_H
#define SERVER_WATCH_STALE_H

#include "core/tree/storage/nodes.h"

typedef struct stale_frame {
    node_id id;
    bool link;       /* Its definition is stale too. */
    ftree_time from; /* Its samples are stale from this instant on. */
} stale_frame;

typedef struct stale_set {
    /* The nodes in this range are wholly stale, and have no entries. They go first. */
    node_id range_start, range_end;
    ARRAY(stale_frame) entries;
    size_t taken; /* The number of entries that have been taken. */
    hash_index by_node;
} stale_set;

/* Returns false if memory has run out. */
bool stale_add(stale_set *self, stale_frame frame);
/* The set must not be empty. The node that it returns may not be a frame. */
stale_frame stale_take(stale_set *self);
/* Empties the set, and frees its memory. */
void stale_clear(stale_set *self);
size_t stale_bytes(const stale_set *self);

static inline size_t stale_count(const stale_set *self) {
    return self->range_end - self->range_start + self->entries.count - self->taken;
}

#endif
