#include "core/tree/write/set.h"

#include "core/base/error.h"
#include "core/tree/storage/definition.h"
#include "core/tree/storage/validate.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/expiry.h"
#include "core/tree/write/remove.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

/* Positions are an encoder's readings, so they outlast a new origin, axis or limit. */
static bool positions_still_apply(const ftree_joint *before, const ftree_joint *after) {
    return strcmp(before->name, after->name) == 0 &&
           (before->type == FTREE_PRISMATIC) == (after->type == FTREE_PRISMATIC) &&
           strcmp(before->mimic ? before->mimic : "", after->mimic ? after->mimic : "") == 0 &&
           before->multiplier == after->multiplier && before->offset == after->offset;
}

static bool samples_still_apply(const tree_link *present, const tree_link *wanted) {
    if (present->kind != wanted->kind || !wanted->motion || present->motion->history.count == 0)
        return false;
    if (wanted->kind == FTREE_JOINT)
        return positions_still_apply(&present->motion->joint->definition,
                                     &wanted->motion->joint->definition);
    return present->rest != FTREE_REST_STATIC && wanted->rest != FTREE_REST_STATIC &&
           present->parent == wanted->parent;
}

ftree_status set_carry_samples(const ftree_tree *tree, node_id id, tree_link *link,
                               ftree_error *error) {
    const tree_link *present = link_of(tree, id);
    if (!samples_still_apply(present, link))
        return FTREE_OK;
    tree_motion *empty = link->motion;
    link->motion = motion_copy(present->motion, empty->joint ? &empty->joint->definition : NULL,
                               empty->rest_parent);
    motion_destroy(empty);
    if (link->motion && link->kind == FTREE_JOINT)
        motion_replace_parent(link->motion, present->parent, link->parent);
    return edit_accept_copy(tree, id, link, error);
}

/* Takes over the link's motion. A frame that expired until now stays from now on. */
static ftree_status redefine(ftree_tree *tree, node_id id, tree_link link, bool keep_samples,
                             ftree_error *error) {
    const tree_link *present = link_of(tree, id);
    ftree_status status;
    if (definition_is_unchanged(present, &link)) {
        motion_destroy(link.motion);
        if (!present->expires)
            return FTREE_OK;
        link = *present;
    } else if (keep_samples && (status = set_carry_samples(tree, id, &link, error)) != FTREE_OK) {
        return status;
    }
    status = transaction_put(tree, id, link, error);
    if (status == FTREE_OK)
        expiry_cancel(tree, id);
    return status;
}

static ftree_status define(ftree_tree *tree, const ftree_frame *frame, bool keep_samples,
                           uint64_t named, ftree_error *error) {
    node_id id;
    tree_link link;
    ftree_status status = definition_to_link(tree, frame, &id, &link, error);
    if (status != FTREE_OK)
        return status;
    if (node_at(tree, id)->mark == named) {
        motion_destroy(link.motion);
        return error_set(error, FTREE_INVALID, name_of(tree, id),
                         "'%s' is named twice; define it once", name_of(tree, id));
    }
    node_at(tree, id)->mark = named;
    status = redefine(tree, id, link, keep_samples, error);
    if (status == FTREE_OK && link.parent != NO_NODE)
        status = transaction_make_frame(tree, link.parent, error);
    return status;
}

static void keep_with_ancestors(ftree_tree *tree, node_id id, uint64_t kept) {
    for (; id != NO_NODE && node_at(tree, id)->mark != kept; id = link_of(tree, id)->parent) {
        tree_yield(tree);
        node_at(tree, id)->mark = kept;
    }
}

static ftree_status add_top(const ftree_tree *tree, const char *name, id_list *tops,
                            ftree_error *error) {
    node_id top;
    ftree_status status = tree_require_frame(tree, name, "frame to replace", &top, error);
    return status != FTREE_OK || array_push(tops, top) ? status : error_no_memory(error);
}

static ftree_status remove_unnamed(ftree_tree *tree, const ftree_frame *frames, size_t count,
                                   const ftree_set_options *options, id_list *removed,
                                   ftree_error *error) {
    id_list tops = {0};
    ftree_status status = add_top(tree, options->replace, &tops, error);
    for (const char *const *also = options->replace_also; status == FTREE_OK && also && *also;)
        status = add_top(tree, *also++, &tops, error);
    if (status == FTREE_OK) {
        uint64_t kept = tree_new_mark(tree);
        for (size_t i = 0; i < count; i++)
            keep_with_ancestors(tree, tree_find_node(tree, name_trim(frames[i].name)), kept);
        for (size_t i = 0; i < tops.count; i++)
            keep_with_ancestors(tree, tops.items[i], kept);
        status = remove_subtrees(tree, &tops, kept, removed, error);
    }
    free(tops.items);
    return status;
}

ftree_status tree_set(ftree_tree *tree, const ftree_frame *frames, size_t count,
                      const ftree_set_options *options, const char *method, ftree_error *error) {
    const ftree_edit_options *edit = options ? options->edit : NULL;
    size_t start = tree->undo_log.count;
    uint64_t named = tree_new_mark(tree);
    id_list removed = {0};
    ftree_status status = validate_set_options(options, error);
    for (size_t i = 0; i < count && status == FTREE_OK; i++)
        status = define(tree, &frames[i], options && options->keep_samples, named, error);
    if (status == FTREE_OK)
        status = transaction_check_loops(tree, start, error);
    if (status == FTREE_OK && options && options->replace)
        status = remove_unnamed(tree, frames, count, options, &removed, error);
    if (status == FTREE_OK)
        status = transaction_check_rules(tree, start, error);
    if (status == FTREE_OK)
        status = edit_review(tree, start, method, edit, error);

    for (size_t i = 0; status == FTREE_OK && i < removed.count && options->on_removed; i++) {
        tree_yield(tree);
        options->on_removed(options->context, name_of(tree, removed.items[i]));
    }
    free(removed.items);
    return edit_close(tree, start, status, edit, error);
}

ftree_status ftree_tree_set(ftree_tree *tree, const ftree_frame *frames, size_t count,
                            const ftree_set_options *options, ftree_error *error) {
    return tree_set(tree, frames, count, options, "set", error);
}
