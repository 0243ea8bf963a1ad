/* `remove`. */
#include "core/base/error.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/remove.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

static ftree_status find_frames(const ftree_tree *tree, const char *const *names, size_t count,
                                id_list *ids, ftree_error *error) {
    if (!array_reserve(ids, count))
        return error_no_memory(error);
    ftree_status status = FTREE_OK;
    for (; ids->count < count && status == FTREE_OK; ids->count++)
        status =
            tree_require_frame(tree, names[ids->count], "frame", &ids->items[ids->count], error);
    return status;
}

ftree_status ftree_tree_remove_many(ftree_tree *tree, const char *const *frames, size_t count,
                                    bool recursive, const ftree_edit_options *options,
                                    size_t *removed, ftree_error *error) {
    size_t start = tree->undo_log.count;
    id_list named = {0}, gone = {0};
    ftree_status status = find_frames(tree, frames, count, &named, error);
    if (status == FTREE_OK)
        status = remove_frames(tree, &named, recursive, &gone, error);
    if (status == FTREE_OK)
        status = transaction_check_rules(tree, start, error);
    status = edit_finish(tree, start, status, "remove", options, error);
    if (status == FTREE_OK && removed)
        *removed = gone.count;
    free(named.items);
    free(gone.items);
    return status;
}

ftree_status ftree_tree_remove(ftree_tree *tree, const char *frame, bool recursive, size_t *removed,
                               ftree_error *error) {
    return ftree_tree_remove_many(tree, &frame, 1, recursive, NULL, removed, error);
}
