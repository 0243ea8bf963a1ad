/* Lets the tree's fast paths read rows where they are, in shared memory. */
#ifndef CLIENT_LIB_MIRROR_SHARED_FETCH_H
#define CLIENT_LIB_MIRROR_SHARED_FETCH_H

#include "client/lib/mirror/side.h"
#include "core/tree/read/reader.h"

enum {
    FETCH_MAX_LINKS = 128
};

/* The state of one read. */
typedef struct shared_fetch {
    history_source source;
    const mirror_side *side;
    uint64_t sequence;
    ftree_time fresh_from; /* with `max_age`, on our clock; else TIME_MIN */
    ftree_time instant;    /* the one that will be read, or TIME_MAX */
    size_t count;
    tree_history histories[FETCH_MAX_LINKS];
} shared_fetch;

/* Makes `self->source` give the samples as they were at `sequence`. `options` may be NULL. */
void shared_fetch_start(shared_fetch *self, const mirror_side *side, uint64_t sequence,
                        const ftree_lookup_options *options);

#endif
