/* Joints that follow other joints. Leaders and followers form a forest of their own. */
#ifndef CORE_TREE_STORAGE_MIMICS_H
#define CORE_TREE_STORAGE_MIMICS_H

#include "core/tree/storage/nodes.h"

/* Finds each mimic's leader, and where it stands at rest. Returns a joint whose leader is missing
 * or which leads to a loop, or else NO_NODE. */
node_id mimics_link(ftree_tree *tree);

/* Tells the observer of the mimics at rest, since their leaders may have changed. */
void mimics_notify(ftree_tree *tree);

static inline double mimic_position(const tree_joint *follower, double leader_position) {
    return follower->definition.multiplier * leader_position + follower->definition.offset;
}

#endif
