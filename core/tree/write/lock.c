/* `lock` and `unlock`. The locks are enforced in edit.c and publish.c. */
#include "core/base/error.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/guard.h"
#include "core/tree/write/transaction.h"

static ftree_status set_lock(ftree_tree *tree, const char *name, bool locked, ftree_error *error) {
    node_id id;
    ftree_status status = tree_require_frame(tree, name, "frame", &id, error);
    if (status != FTREE_OK || (status = guard_check(tree, id, error)) != FTREE_OK ||
        link_of(tree, id)->locked == locked)
        return status;
    if (link_of(tree, id)->expires)
        return error_set(error, FTREE_CONFLICT, name_of(tree, id),
                         "'%s' expires, so it cannot be locked; make it permanent with 'set' first",
                         name_of(tree, id));
    if ((status = transaction_put(tree, id, *link_of(tree, id), error)) == FTREE_OK)
        link_of(tree, id)->locked = locked;
    return status;
}

static ftree_status set_locks(ftree_tree *tree, const char *const *frames, size_t count,
                              bool locked, const ftree_edit_options *options, ftree_error *error) {
    size_t start = tree->undo_log.count;
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < count && status == FTREE_OK; i++)
        status = set_lock(tree, frames[i], locked, error);
    if (status == FTREE_OK)
        status = transaction_check_rules(tree, start, error);
    return edit_finish(tree, start, status, locked ? "lock" : "unlock", options, error);
}

ftree_status ftree_tree_lock(ftree_tree *tree, const char *const *frames, size_t count,
                             const ftree_edit_options *options, ftree_error *error) {
    return set_locks(tree, frames, count, true, options, error);
}

ftree_status ftree_tree_unlock(ftree_tree *tree, const char *const *frames, size_t count,
                               const ftree_edit_options *options, ftree_error *error) {
    return set_locks(tree, frames, count, false, options, error);
}
