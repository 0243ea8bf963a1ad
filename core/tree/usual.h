/* The fast way, for the usual path: rigid links that keep their parents, read linearly within their
 * histories. It never fails: what it declines, path.c answers or explains. */
#ifndef CORE_TREE_USUAL_H
#define CORE_TREE_USUAL_H

#include "core/math/chain.h"
#include "core/tree/reader.h"

enum {
    USUAL_MAX_LINKS = 48
};

/* From a frame up to the common ancestor. */
typedef struct usual_leg {
    size_t count;
    const tree_link *links[USUAL_MAX_LINKS];
} usual_leg;

typedef struct usual_path {
    node_id ancestor;
    bool moves;                /* some link has samples */
    ftree_time oldest, newest; /* the instants that every link has */
    usual_leg source, target;
} usual_path;

/* Sets the reader's time to "latest". `past` says whether instants will be asked for. */
bool usual_find(tree_reader *reader, node_id target, node_id source, bool past, usual_path *path);

static inline bool usual_covers(const usual_path *path, ftree_time instant) {
    return path->oldest <= instant && instant <= path->newest;
}

/* At an instant that the path covers, or at DUSK for each link's newest pose. */
void usual_evaluate(const usual_path *path, ftree_time instant, ftree_pose *pose);

/* At several instants that the path covers. */
void usual_evaluate_lanes(const usual_path *path, const ftree_time instants[FTREE_CHAIN_LANES],
                          ftree_pose poses[FTREE_CHAIN_LANES]);

#endif
