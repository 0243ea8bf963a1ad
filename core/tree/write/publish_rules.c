#include "core/tree/write/publish_rules.h"

#include "core/base/error.h"
#include "core/base/instant.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/expiry.h"
#include "core/tree/write/staging.h"

ftree_status publish_check_options(const ftree_tree *tree, const ftree_write_options *options,
                                   ftree_time *ttl, ftree_error *error) {
    *ttl = 0;
    if (options && options->edit)
        return error_set(error, FTREE_INVALID, NULL, "samples take no 'edit' options");
    if (!options || options->ttl == 0)
        return FTREE_OK;
    if (!(options->ttl > 0 && options->ttl <= 1e9))
        return error_set(error, FTREE_INVALID, NULL,
                         "'ttl' must be more than 0 and at most 1e9 seconds");
    if (!tree->options.monotonic_clock)
        return error_set(error, FTREE_INVALID, NULL,
                         "this tree has no monotonic clock, so it takes no 'ttl'");
    *ttl = (ftree_time)duration_nanoseconds(fmax(options->ttl, 1e-9));
    return FTREE_OK;
}

static ftree_status apply_rules(ftree_tree *tree, const undo_entry *old, ftree_time ttl,
                                bool imported, ftree_error *error) {
    tree_link *link = link_of(tree, old->id);
    if (old->link.locked && (old->link.kind != link->kind || old->link.parent != link->parent))
        return edit_refuse_locked(tree, old->id, error);
    if (old->link.kind == KIND_TOMBSTONE || old->link.kind == FTREE_ROOT)
        link->imported = imported;
    if (ttl > 0 && old->link.kind == KIND_TOMBSTONE)
        return expiry_start(tree, old->id, ttl, error);
    /* A parent that was invented with a `ttl` may belong to a publisher that started later. */
    if (ttl == 0 && old->link.kind == FTREE_ROOT)
        expiry_cancel(tree, old->id);
    if (!link->expires) {
        link->revision = tree->revision + 1;
        tree->unlogged_changes++;
    }
    return FTREE_OK;
}

ftree_status publish_apply_rules(ftree_tree *tree, size_t start, ftree_time ttl, bool imported,
                                 ftree_error *error) {
    ftree_status status = FTREE_OK;
    for (size_t i = start; i < tree->undo_log.count && status == FTREE_OK; i++)
        status = apply_rules(tree, &tree->undo_log.items[i], ttl, imported, error);
    return status == FTREE_OK ? expiry_check_parents(tree, start, error) : status;
}

void publish_renew(ftree_tree *tree, ftree_time ttl) {
    for (size_t i = 0; ttl > 0 && i < tree->staging->runs.count; i++) {
        node_id id = tree->staging->runs.items[i].id;
        if (link_of(tree, id)->expires)
            expiry_renew(tree, id, ttl);
    }
}
