/* Joints that follow other joints. Leaders and followers form a forest of their own. */
#ifndef CORE_TREE_STORAGE_MIMICS_H
#define CORE_TREE_STORAGE_MIMICS_H

#include "core/tree/storage/nodes.h"

/* Finds each mimic's leader and its rest position. Returns a joint whose leader is missing or on a
 * loop, or NO_NODE if there is none. */
node_id mimics_link(ftree_tree *tree);

/* Notifies the observer of each mimic without samples, since its rest position may have changed. */
void mimics_notify(ftree_tree *tree);

static inline double mimic_position(const tree_joint *follower, double leader_position) {
    return follower->definition.multiplier * leader_position + follower->definition.offset;
}

#endif
