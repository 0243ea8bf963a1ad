#include "core/tree/write/undo.h"

#include "core/base/error.h"
#include "core/tree/storage/definition.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/remove.h"
#include "core/tree/write/set.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

static ftree_status put_back(ftree_tree *tree, const ftree_frame *frame, ftree_error *error) {
    node_id id;
    tree_link link;
    ftree_status status = definition_to_link(tree, frame, &id, &link, error);
    if (status == FTREE_OK && frame->rest_parent && link.motion)
        status = tree_intern(tree, frame->rest_parent, "parent", &link.motion->rest_parent, error);
    if (status == FTREE_OK)
        status = set_carry_samples(tree, id, &link, error);
    if (status == FTREE_OK)
        return transaction_put(tree, id, link, error);
    motion_destroy(link.motion);
    return status;
}

static ftree_status check_parents(const ftree_tree *tree, size_t start, ftree_error *error) {
    for (size_t i = start; i < tree->undo_log.count; i++) {
        node_id id = tree->undo_log.items[i].id, parent = link_of(tree, id)->parent;
        if (parent != NO_NODE && !is_frame(tree, parent))
            return error_set(error, FTREE_CONFLICT, name_of(tree, id),
                             "'%s' cannot go back under '%s', which has been removed since",
                             name_of(tree, id), name_of(tree, parent));
    }
    return FTREE_OK;
}

static ftree_status remove_created(ftree_tree *tree, const ftree_change *change,
                                   ftree_error *error) {
    id_list created = {0}, removed = {0};
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < change->count && status == FTREE_OK; i++) {
        node_id id;
        if (!change->frames[i].before &&
            (status = tree_require_frame(tree, change->frames[i].name, "frame", &id, error)) ==
                FTREE_OK &&
            !array_push(&created, id))
            status = error_no_memory(error);
    }
    ftree_error cause;
    if (status == FTREE_OK &&
        (status = remove_frames(tree, &created, false, &removed, &cause)) != FTREE_OK)
        error_copy(error, &cause);
    if (status == FTREE_CONFLICT)
        error_format(
            error, status, cause.name,
            "the undo would remove '%s', which now has new children; move or remove them first",
            cause.name);
    free(created.items);
    free(removed.items);
    return status;
}

ftree_status tree_undo(ftree_tree *tree, const ftree_change *change,
                       const ftree_edit_options *options, ftree_error *error) {
    size_t start = tree->undo_log.count;
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < change->count && status == FTREE_OK; i++)
        if (change->frames[i].before)
            status = put_back(tree, change->frames[i].before, error);
    if (status == FTREE_OK && (status = check_parents(tree, start, error)) == FTREE_OK &&
        (status = transaction_check_loops(tree, start, error)) == FTREE_OK &&
        (status = remove_created(tree, change, error)) == FTREE_OK)
        status = transaction_check_rules(tree, start, error);
    return edit_finish(tree, start, status, "undo", options, error);
}
