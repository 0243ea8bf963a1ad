/* Which nodes an answer depends on, so that waits, subscriptions and mirrors can ignore the rest.
 */
#ifndef CORE_TREE_READ_DEPENDENCIES_H
#define CORE_TREE_READ_DEPENDENCIES_H

#include "core/tree/storage/nodes.h"

/* A zeroed set is empty. */
typedef struct node_set {
    ARRAY(node_id) ids;
    hash_index positions;
} node_set;

static inline bool node_set_has(const node_set *set, node_id id) {
    return index_get(&set->positions, id) != INDEX_NONE;
}

/* Like every function here, it returns false when memory has run out. */
bool node_set_add(node_set *set, node_id id);
/* Leaves it empty and usable. */
void node_set_free(node_set *set);

/* Adds every node that is or was above one in the set, and the joints that those mimic. */
bool dependencies_add_ancestors(const ftree_tree *tree, node_set *set);

/* Fills an empty set with the nodes whose links can affect the pose of a source in the target, at
 * any instant. A target of NO_NODE means the root. The set is valid until one of its nodes has a
 * CHANGE_ROUTE. */
bool dependencies_of_paths(const ftree_tree *tree, node_id target, const node_id *sources,
                           size_t count, node_set *links);

#endif
