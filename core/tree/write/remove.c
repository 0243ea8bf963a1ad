#include "core/tree/write/remove.h"

#include "core/base/error.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

/* ---- Past samples under a removed frame must not come to mean a new frame of the same name ----
 */

typedef struct parent_search {
    const ftree_tree *tree;
    uint64_t removed; /* the mark of the frames that have just been removed */
    node_id found;
} parent_search;

static void look_for_removed(void *context, node_id parent) {
    parent_search *search = context;
    if (node_at(search->tree, parent)->mark == search->removed)
        search->found = parent;
}

static node_id find_removed_parent(const ftree_tree *tree, const tree_motion *motion,
                                   uint64_t removed) {
    parent_search search = {tree, removed, NO_NODE};
    if (motion)
        motion_visit_parents(motion, look_for_removed, &search);
    return search.found;
}

static ftree_status detach_past(ftree_tree *tree, node_id id, uint64_t removed,
                                ftree_error *error) {
    tree_link link = *link_of(tree, id);
    ASSERT(link.kind != FTREE_JOINT);
    if (!(link.motion = motion_copy(link.motion, NULL, link.motion->rest_parent)))
        return error_no_memory(error);
    ftree_status status = transaction_put_implied(tree, id, link, error);
    for (node_id parent, stand_in;
         status == FTREE_OK &&
         (parent = find_removed_parent(tree, link.motion, removed)) != NO_NODE;)
        if ((status = tree_intern_removed(tree, name_of(tree, parent), &stand_in, error)) ==
            FTREE_OK)
            motion_replace_parent(link.motion, parent, stand_in);
    return status;
}

/* It visits every node, but only if one of the removed frames has ever lost a moving child. */
static ftree_status detach_pasts(ftree_tree *tree, const id_list *removed, ftree_error *error) {
    uint64_t mark = tree_new_mark(tree);
    bool referenced = false;
    for (size_t i = 0; i < removed->count; i++) {
        tree_yield(tree);
        node_at(tree, removed->items[i])->mark = mark;
        referenced |= node_at(tree, removed->items[i])->is_past_parent;
    }
    ftree_status status = FTREE_OK;
    for (node_id id = 0; referenced && status == FTREE_OK && id < tree->nodes.count; id++) {
        tree_yield(tree);
        if (find_removed_parent(tree, link_of(tree, id)->motion, mark) != NO_NODE)
            status = detach_past(tree, id, mark, error);
    }
    return status;
}

/* ---- Removing ---- */

static ftree_status remove_listed(ftree_tree *tree, const id_list *removed, ftree_error *error) {
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < removed->count && status == FTREE_OK; i++)
        status = transaction_put(tree, removed->items[i], link_empty(KIND_TOMBSTONE), error);
    return status == FTREE_OK ? detach_pasts(tree, removed, error) : status;
}

/* One top may lie below another, so the walk skips each subtree that it has seen. */
ftree_status remove_subtrees(ftree_tree *tree, const id_list *tops, uint64_t kept, id_list *removed,
                             ftree_error *error) {
    uint64_t seen = tree_new_mark(tree);
    for (size_t i = 0; i < tops->count; i++)
        for (node_id top = tops->items[i], id = top; id != NO_NODE;) {
            tree_yield(tree);
            uint64_t mark = node_at(tree, id)->mark;
            node_at(tree, id)->mark = seen;
            if (mark != kept && mark != seen && !array_push(removed, id))
                return error_no_memory(error);
            id = mark == seen ? tree_walk_past(tree, top, id) : tree_walk_next(tree, top, id);
        }
    return remove_listed(tree, removed, error);
}

static bool list_once(ftree_tree *tree, node_id id, uint64_t listed, id_list *list) {
    tree_yield(tree);
    bool is_new = node_at(tree, id)->mark != listed;
    node_at(tree, id)->mark = listed;
    return !is_new || array_push(list, id);
}

ftree_status remove_frames(ftree_tree *tree, const id_list *frames, bool recursive,
                           id_list *removed, ftree_error *error) {
    uint64_t listed = tree_new_mark(tree);
    for (size_t i = 0; i < frames->count; i++)
        if (!list_once(tree, frames->items[i], listed, removed))
            return error_no_memory(error);
    for (size_t i = 0; i < removed->count; i++) {
        tree_yield(tree);
        const tree_node *node = node_at(tree, removed->items[i]);
        for (node_id child = node->first_child; child != NO_NODE;
             child = node_at(tree, child)->next_sibling) {
            if (!recursive && node_at(tree, child)->mark != listed)
                return error_set(error, FTREE_CONFLICT, node->name,
                                 "'%s' has children, such as '%s'" ERROR_ADVICE_CHILDREN,
                                 node->name, name_of(tree, child));
            if (!list_once(tree, child, listed, removed))
                return error_no_memory(error);
        }
    }
    return remove_listed(tree, removed, error);
}
