/* The fast path, for rigid links that keep their parents and are interpolated linearly within their
 * histories. It never reports an error. It declines anything else, and path.c then answers or
 * explains. */
#ifndef CORE_TREE_READ_LOOKUP_FAST_H
#define CORE_TREE_READ_LOOKUP_FAST_H

#include "core/math/chain.h"
#include "core/tree/read/reader.h"

enum {
    FAST_MAX_LINKS = 48
};

_Static_assert(sizeof((ftree_lookup_options){0}.reserved) == 2 * sizeof(uint64_t),
               "there is a new option: make fast_find handle it or decline it");

/* The links from one frame up to the common ancestor. */
typedef struct fast_leg {
    size_t count;
    const tree_link *links[FAST_MAX_LINKS];
} fast_leg;

typedef struct fast_path {
    const ftree_tree *tree;
    node_id ancestor;
    bool moves;                /* some link has samples */
    ftree_time oldest, newest; /* the instants that every link has */
    fast_leg source, target;
} fast_path;

/* Returns false to decline. `past` says whether instants will be asked for. It sets the reader's
 * time to "latest". */
bool fast_find(tree_reader *reader, node_id target, node_id source, bool past, fast_path *path);

static inline bool fast_covers(const fast_path *path, ftree_time instant) {
    return path->oldest <= instant && instant <= path->newest;
}

/* Evaluates the path at an instant that it covers, or at TIME_MAX for each link's newest pose.
 * Returns false to decline, if the instant lies in a gap. */
bool fast_evaluate(const fast_path *path, ftree_time instant, ftree_pose *pose);

/* Evaluates the path at several instants, all of which it covers. It declines likewise. */
bool fast_evaluate_lanes(const fast_path *path, const ftree_time instants[FTREE_CHAIN_LANES],
                         ftree_pose poses[FTREE_CHAIN_LANES]);

#endif
