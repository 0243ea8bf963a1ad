/* Limits a write to the frames of one client. The daemon sets `tree->guard` for the length of a
 * call.
 *
 * A frame can change in three ways, and each asks the guard first: its link is replaced
 * (transaction_put), it gets samples (publish.c, set_joints.c and their fast paths), or it loses
 * them (clear_history.c). */
#ifndef CORE_TREE_WRITE_GUARD_H
#define CORE_TREE_WRITE_GUARD_H

#include "core/tree/storage/nodes.h"

typedef struct frame_pattern {
    const char *text; /* without the final * of a prefix */
    bool is_prefix;
} frame_pattern;

typedef struct tree_guard {
    const char *client; /* its name, for messages */
    frame_pattern *patterns;
    size_t count;
} tree_guard;

/* Call this once, before guard_matches. It sorts the patterns, and drops those that another covers.
 */
void guard_prepare(tree_guard *guard);
bool guard_matches(const tree_guard *guard, const char *name);

static inline bool guard_allows(const ftree_tree *tree, node_id id) {
    return !tree->guard || guard_matches(tree->guard, name_of(tree, id));
}

/* Returns FTREE_DENIED. */
ftree_status guard_refuse(const ftree_tree *tree, node_id id, ftree_error *error);

static inline ftree_status guard_check(const ftree_tree *tree, node_id id, ftree_error *error) {
    return guard_allows(tree, id) ? FTREE_OK : guard_refuse(tree, id, error);
}

/* Checks the joints that were defined from `start` on in the undo log. Call it after mimics_link.
 */
ftree_status guard_check_mimics(ftree_tree *tree, size_t start, ftree_error *error);

#endif
