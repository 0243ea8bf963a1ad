/* Finds the links between two frames, for the fast paths of `lookup` and `trajectory`. */
#ifndef CORE_TREE_READ_PATH_FAST_H
#define CORE_TREE_READ_PATH_FAST_H

#include "core/tree/read/link_fast.h"

enum {
    FAST_MAX_LINKS = FTREE_CHAIN_MAX_FACTORS
};

/* The links from one frame up to the common ancestor. */
typedef struct fast_leg {
    size_t count;
    fast_link links[FAST_MAX_LINKS];
} fast_leg;

typedef struct fast_path {
    node_id ancestor;
    bool moves, has_joints;    /* some link has samples, or positions */
    ftree_time oldest, newest; /* the instants that every link has */
    fast_leg source, target;
} fast_path;

/* Returns false to decline. `past` says whether instants will be asked for. It sets the reader's
 * time to "latest". */
bool fast_find(tree_reader *reader, node_id target, node_id source, bool past, fast_path *path);

static inline bool fast_covers(const fast_path *path, ftree_time instant) {
    return path->oldest <= instant && instant <= path->newest;
}

#endif
