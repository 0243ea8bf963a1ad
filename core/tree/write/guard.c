#include "core/tree/write/guard.h"

#include "core/base/error.h"

#include <stdlib.h>

static bool covers(const frame_pattern *pattern, const char *name) {
    return pattern->is_prefix ? strncmp(name, pattern->text, strlen(pattern->text)) == 0
                              : strcmp(name, pattern->text) == 0;
}

static int compare_patterns(const void *left, const void *right) {
    const frame_pattern *a = left, *b = right;
    int order = strcmp(a->text, b->text);
    return order ? order : b->is_prefix - a->is_prefix;
}

void guard_prepare(tree_guard *guard) {
    if (guard->count == 0)
        return;
    qsort(guard->patterns, guard->count, sizeof *guard->patterns, compare_patterns);
    size_t kept = 1;
    for (size_t i = 1; i < guard->count; i++)
        if (!covers(&guard->patterns[kept - 1], guard->patterns[i].text))
            guard->patterns[kept++] = guard->patterns[i];
    guard->count = kept;
}

/* No pattern covers another, so only the last one that does not sort after the name can match. */
bool guard_matches(const tree_guard *guard, const char *name) {
    size_t low = 0, high = guard->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(guard->patterns[middle].text, name) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && covers(&guard->patterns[low - 1], name);
}

ftree_status guard_refuse(const ftree_tree *tree, node_id id, ftree_error *error) {
    return error_set(error, FTREE_DENIED, name_of(tree, id),
                     "this would change '%s', which the access file does not let '%s' write",
                     name_of(tree, id), tree->guard->client);
}

/* ---- Mimics ---- */

/* A leader can be driven only by a client that may write all of its mimics. A new mimic of another
 * client's joint would therefore take that joint away from its owner. */
static ftree_status check_leader(const ftree_tree *tree, const undo_entry *old,
                                 ftree_error *error) {
    const tree_joint *joint = joint_of(tree, old->id);
    const char *before =
        old->link.kind == FTREE_JOINT ? old->link.motion->joint->definition.mimic : NULL;
    if (joint->leader == NO_NODE || guard_allows(tree, joint->leader) ||
        (before && strcmp(before, joint->definition.mimic) == 0))
        return FTREE_OK;
    return error_set(error, FTREE_DENIED, name_of(tree, joint->leader),
                     "the joint '%s' cannot mimic that of '%s', which the access file does not let "
                     "'%s' write",
                     joint->definition.name, name_of(tree, joint->leader), tree->guard->client);
}

/* A leader's definition sets where its mimics rest. Joints with the mark `seen` are skipped. */
static ftree_status check_followers(ftree_tree *tree, node_id top, uint64_t seen,
                                    ftree_error *error) {
    for (node_id id = top;;) {
        if (!guard_allows(tree, id))
            return guard_refuse(tree, id, error);
        bool is_new = node_at(tree, id)->mark != seen;
        node_at(tree, id)->mark = seen;
        if (is_new && joint_of(tree, id)->first_follower != NO_NODE) {
            id = joint_of(tree, id)->first_follower;
            continue;
        }
        while (id != top && joint_of(tree, id)->next_follower == NO_NODE)
            id = joint_of(tree, id)->leader;
        if (id == top)
            return FTREE_OK;
        id = joint_of(tree, id)->next_follower;
    }
}

ftree_status guard_check_mimics(ftree_tree *tree, size_t start, ftree_error *error) {
    if (!tree->guard)
        return FTREE_OK;
    uint64_t seen = tree_new_mark(tree);
    ftree_status status = FTREE_OK;
    for (size_t i = start; i < tree->undo_log.count && status == FTREE_OK; i++) {
        const undo_entry *old = &tree->undo_log.items[i];
        if (old->owns_motion && link_of(tree, old->id)->kind == FTREE_JOINT &&
            (status = check_leader(tree, old, error)) == FTREE_OK)
            status = check_followers(tree, old->id, seen, error);
    }
    return status;
}
