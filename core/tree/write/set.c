/* `set` and `remove`. */
#include "core/base/error.h"
#include "core/tree/storage/definition.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

typedef ARRAY(node_id) id_list;

/* Removes `top` and its descendants, except those whose mark is `kept`. */
static ftree_status remove_subtree(ftree_tree *tree, node_id top, uint64_t kept, id_list *removed,
                                   ftree_error *error) {
    for (node_id id = top; id != NO_NODE; id = tree_walk_next(tree, top, id))
        if (node_at(tree, id)->mark != kept && !array_push(removed, id))
            return error_no_memory(error);
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < removed->count && status == FTREE_OK; i++)
        status = transaction_put(tree, removed->items[i], link_empty(KIND_TOMBSTONE), error);
    return status;
}

static ftree_status define(ftree_tree *tree, const ftree_frame *frame, uint64_t named,
                           ftree_error *error) {
    node_id id;
    tree_link link;
    ftree_status status = definition_to_link(tree, frame, &id, &link, error);
    if (status != FTREE_OK)
        return status;
    bool repeated = node_at(tree, id)->mark == named;
    node_at(tree, id)->mark = named;
    if (repeated || definition_is_unchanged(link_of(tree, id), &link))
        motion_destroy(link.motion);
    else
        status = transaction_put(tree, id, link, error);
    if (repeated)
        return error_set(error, FTREE_INVALID, name_of(tree, id),
                         "'%s' is named twice; define it once", name_of(tree, id));
    if (status == FTREE_OK && link.parent != NO_NODE)
        status = transaction_make_frame(tree, link.parent, error);
    return status;
}

static ftree_status remove_unnamed(ftree_tree *tree, const ftree_frame *frames, size_t count,
                                   const char *top_name, id_list *removed, ftree_error *error) {
    node_id top;
    ftree_status status = tree_require_frame(tree, top_name, "frame to replace", &top, error);
    if (status != FTREE_OK)
        return status;
    uint64_t kept = tree_new_mark(tree);
    for (size_t i = 0; i < count; i++)
        for (node_id id = tree_find_node(tree, name_trim(frames[i].name));
             id != NO_NODE && node_at(tree, id)->mark != kept; id = link_of(tree, id)->parent)
            node_at(tree, id)->mark = kept;
    node_at(tree, top)->mark = kept;
    return remove_subtree(tree, top, kept, removed, error);
}

ftree_status ftree_tree_set(ftree_tree *tree, const ftree_frame *frames, size_t count,
                            const ftree_set_options *options, ftree_error *error) {
    size_t start = tree->undo_log.count;
    uint64_t named = tree_new_mark(tree);
    id_list removed = {0};
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < count && status == FTREE_OK; i++)
        status = define(tree, &frames[i], named, error);
    if (status == FTREE_OK)
        status = transaction_check_loops(tree, start, error);
    if (status == FTREE_OK && options && options->replace)
        status = remove_unnamed(tree, frames, count, options->replace, &removed, error);
    if (status == FTREE_OK)
        status = transaction_check_rules(tree, start, error);

    for (size_t i = 0; status == FTREE_OK && i < removed.count && options->on_removed; i++)
        options->on_removed(options->context, name_of(tree, removed.items[i]));
    free(removed.items);
    return transaction_finish(tree, start, status, error);
}

ftree_status ftree_tree_remove(ftree_tree *tree, const char *frame, bool recursive, size_t *removed,
                               ftree_error *error) {
    node_id id;
    ftree_status status = tree_require_frame(tree, frame, "frame", &id, error);
    if (status != FTREE_OK)
        return status;
    node_id child = node_at(tree, id)->first_child;
    if (child != NO_NODE && !recursive)
        return error_set(error, FTREE_CONFLICT, name_of(tree, id),
                         "'%s' has children, such as '%s'; 'recursive' removes them too",
                         name_of(tree, id), name_of(tree, child));

    size_t start = tree->undo_log.count;
    id_list gone = {0};
    status = remove_subtree(tree, id, tree_new_mark(tree), &gone, error);
    if (status == FTREE_OK)
        status = transaction_check_rules(tree, start, error);
    if (status == FTREE_OK && removed)
        *removed = gone.count;
    free(gone.items);
    return transaction_finish(tree, start, status, error);
}
