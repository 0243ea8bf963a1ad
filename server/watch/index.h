/* Indexes watchers by the hashes of the names of the frames that their answers depend on. They can
 * therefore watch a frame that does not exist yet, and a write to any other frame costs them
 * nothing. */
#ifndef SERVER_WATCH_INDEX_H
#define SERVER_WATCH_INDEX_H

#include "core/tree/storage/nodes.h"
#include "proto/messages/request.h"

enum {
    WATCH_BUCKETS = 1 << 14
};

typedef struct watch_entry {
    struct watch_entry *next, **previous;
    struct watcher *owner;
    uint32_t hash;
    unsigned changes;
} watch_entry;

/* A zeroed index is empty. */
typedef struct watch_index {
    watch_entry *buckets[WATCH_BUCKETS], *wildcards;
    size_t entry_count;
} watch_index;

/* The entries of one watcher. */
typedef struct watch_entries {
    watch_entry *items;
    size_t count;
} watch_entries;

/* `entries` must be empty. Returns false if memory has run out. */
bool watch_index_add(watch_index *index, const ftree_tree *tree, const rpc_request *request,
                     struct watcher *owner, watch_entries *entries);
void watch_index_remove(watch_index *index, watch_entries *entries);

#endif
