/* `clear_history`. */
#include "core/base/error.h"
#include "core/tree/write/guard.h"

static bool has_history(const tree_motion *motion) {
    return motion && (motion->history.count > 0 || motion_changes_parent(motion) ||
                      motion->overruled.parent != NO_NODE);
}

static void mark(ftree_tree *tree, node_id id) {
    tree_yield(tree);
    if (has_history(link_of(tree, id)->motion))
        yield_mark(tree, id);
}

/* All the frames of the call must have been marked, so that no lookup sees only some cleared. */
static void clear(ftree_tree *tree, node_id id) {
    tree_yield(tree);
    tree_link *link = link_of(tree, id);
    tree_motion *motion = link->motion;
    if (!has_history(motion))
        return;
    if (link->kind == FTREE_STATIC) {
        motion_destroy(motion);
        link->motion = NULL;
    } else {
        motion_clear(motion);
    }
    tree_notify(tree, id, CHANGE_SAMPLES | CHANGE_ROUTE | CHANGE_LINK, TIME_MIN);
}

ftree_status ftree_tree_clear_all_history(ftree_tree *tree, ftree_error *error) {
    if (tree->batch == BATCH_HELD)
        return FTREE_PENDING;
    for (node_id id = 0; tree->guard && id < tree->nodes.count; id++)
        if (has_history(link_of(tree, id)->motion) && !guard_allows(tree, id))
            return guard_refuse(tree, id, error);
    for (node_id id = 0; id < tree->nodes.count; id++)
        mark(tree, id);
    for (node_id id = 0; id < tree->nodes.count; id++)
        clear(tree, id);
    yield_end_write(tree);
    tree->has_parent_changes = false;
    return error_none(error);
}

ftree_status ftree_tree_clear_history(ftree_tree *tree, const char *const *frames, size_t count,
                                      ftree_error *error) {
    if (tree->batch == BATCH_HELD)
        return FTREE_PENDING;
    for (size_t i = 0; i < count; i++) {
        node_id id;
        ftree_status status = tree_require_frame(tree, frames[i], "frame", &id, error);
        if (status != FTREE_OK || (status = guard_check(tree, id, error)) != FTREE_OK)
            return status;
    }
    for (size_t i = 0; i < count; i++)
        mark(tree, tree_find_frame(tree, name_trim(frames[i])));
    for (size_t i = 0; i < count; i++)
        clear(tree, tree_find_frame(tree, name_trim(frames[i])));
    yield_end_write(tree);
    return error_none(error);
}
