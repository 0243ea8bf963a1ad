#include "core/tree/write/edit.h"

#include "core/tree/storage/definition.h"
#include "core/tree/storage/validate.h"
#include "core/tree/write/expiry.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

typedef ARRAY(edit_entry) entry_list;

ftree_status edit_refuse_locked(const ftree_tree *tree, node_id id, ftree_error *error) {
    return error_set(error, FTREE_LOCKED, name_of(tree, id),
                     "'%s' is locked; 'unlock' it before you change or remove it",
                     name_of(tree, id));
}

ftree_status edit_accept_copy(const ftree_tree *tree, node_id id, tree_link *link,
                              ftree_error *error) {
    if (!link->motion)
        return error_no_memory(error);
    size_t bytes = tree->history_bytes, limit = tree->options.max_history_bytes;
    if (bytes <= limit || link->motion->history.capacity == 0)
        return FTREE_OK;
    motion_destroy(link->motion);
    link->motion = NULL;
    return error_set(
        error, FTREE_LIMIT, name_of(tree, id),
        "this edit must copy the history of '%s', and the histories would then take %zu bytes; the "
        "limit is %zu; clear a history, or raise the limit (--max-history-bytes in frametreed)",
        name_of(tree, id), bytes, limit);
}

const ftree_frame *edit_describe(const ftree_tree *tree, node_id id, const tree_link *link,
                                 ftree_frame *frame) {
    if (!link_is_durable(link))
        return NULL;
    *frame = definition_of_link(tree, id, link);
    if (link->kind == FTREE_DYNAMIC && link_rest(link) != link->rest)
        frame->rest_parent = name_of(tree, link->motion->rest_parent);
    return frame;
}

static bool is_redefined(const tree_link *before, const tree_link *after) {
    if (link_is_durable(before) && link_is_durable(after))
        return !definitions_equal(before, after);
    return link_is_durable(before) || link_is_durable(after);
}

/* A node may have several entries in the undo log. The first holds its link from before the edit.
 */
static ftree_status list_entries(ftree_tree *tree, size_t start, entry_list *entries,
                                 ftree_error *error) {
    uint64_t seen = tree_new_mark(tree);
    for (size_t i = start; i < tree->undo_log.count; i++) {
        tree_yield(tree);
        const undo_entry *old = &tree->undo_log.items[i];
        tree_node *node = node_at(tree, old->id);
        if (node->mark == seen)
            continue;
        node->mark = seen;
        edit_entry entry = {old->id, &old->link, is_redefined(&old->link, &node->link)};
        if (entry.redefined && old->link.locked)
            return edit_refuse_locked(tree, old->id, error);
        if ((entry.redefined || old->link.locked != node->link.locked) &&
            !array_push(entries, entry))
            return error_no_memory(error);
    }
    return FTREE_OK;
}

static ftree_status report(const ftree_tree *tree, const entry_list *entries, const char *method,
                           const ftree_edit_options *options, ftree_error *error) {
    ftree_frame_change *frames = calloc(entries->count + 1, sizeof *frames);
    ftree_frame *definitions = calloc(2 * entries->count + 1, sizeof *definitions);
    bool allocated = frames && definitions;
    for (size_t i = 0; allocated && i < entries->count; i++) {
        node_id id = entries->items[i].id;
        frames[i] = (ftree_frame_change){
            name_of(tree, id),
            edit_describe(tree, id, entries->items[i].before, &definitions[2 * i]),
            edit_describe(tree, id, link_of(tree, id), &definitions[2 * i + 1])};
    }
    if (allocated)
        options->on_change(options->context, &(ftree_change){.note = options->note,
                                                             .method = method,
                                                             .frames = frames,
                                                             .count = entries->count});
    free(frames);
    free(definitions);
    return allocated ? FTREE_OK : error_no_memory(error);
}

ftree_status edit_review(ftree_tree *tree, size_t start, const char *method,
                         const ftree_edit_options *options, ftree_error *error) {
    if (validate_edit_options(options, error) != FTREE_OK)
        return FTREE_INVALID;
    if (options && options->has_if_revision && !tree->reviewer)
        return error_set(
            error, FTREE_INVALID, NULL,
            "only the daemon has revisions, so an embedded tree takes no 'if_revision'");
    entry_list entries = {0};
    ftree_status status = expiry_check_parents(tree, start, error);
    if (status == FTREE_OK)
        status = list_entries(tree, start, &entries, error);
    if (status == FTREE_OK && tree->reviewer)
        status = tree->reviewer->review(tree->reviewer, entries.items, entries.count, error);
    else if (status == FTREE_OK && options && options->on_change)
        status = report(tree, &entries, method, options, error);
    free(entries.items);
    return status;
}

ftree_status edit_close(ftree_tree *tree, size_t start, ftree_status status,
                        const ftree_edit_options *options, ftree_error *error) {
    if (options && options->dry_run)
        transaction_roll_back(tree, start);
    return transaction_finish(tree, start, status, error);
}

ftree_status edit_finish(ftree_tree *tree, size_t start, ftree_status status, const char *method,
                         const ftree_edit_options *options, ftree_error *error) {
    if (status == FTREE_OK)
        status = edit_review(tree, start, method, options, error);
    return edit_close(tree, start, status, options, error);
}
