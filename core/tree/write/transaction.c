#include "core/tree/write/transaction.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/storage/mimics.h"
#include "core/tree/write/guard.h"

#include <stdlib.h>

enum {
    MAX_RETAINED_ENTRIES = 1024
};

ftree_status transaction_put(ftree_tree *tree, node_id id, tree_link link, ftree_error *error) {
    if (guard_allows(tree, id))
        return transaction_put_implied(tree, id, link, error);
    if (link.motion != link_of(tree, id)->motion)
        motion_destroy(link.motion);
    return guard_refuse(tree, id, error);
}

ftree_status transaction_put_implied(ftree_tree *tree, node_id id, tree_link link,
                                     ftree_error *error) {
    if (link.kind != KIND_TOMBSTONE) {
        link.locked = link_of(tree, id)->locked;
        link.expires = link_of(tree, id)->expires;
        link.revision = link_of(tree, id)->revision;
    }
    undo_entry entry = {id, link.motion != link_of(tree, id)->motion, link};
    bool held = tree->batch == BATCH_HELD;
    if (held ||
        !index_reserve(&tree->by_joint, tree->by_joint.count + (link.kind == FTREE_JOINT)) ||
        !array_push(&tree->undo_log, entry)) {
        if (entry.owns_motion)
            motion_destroy(link.motion);
        return held ? FTREE_PENDING : error_no_memory(error);
    }
    tree_swap_link(tree, id, &tree->undo_log.items[tree->undo_log.count - 1].link);
    return FTREE_OK;
}

ftree_status transaction_make_frame(ftree_tree *tree, node_id id, ftree_error *error) {
    return is_frame(tree, id) ? FTREE_OK
                              : transaction_put_implied(tree, id, link_empty(FTREE_ROOT), error);
}

/* ---- Validating ---- */

ftree_status transaction_check_loops(ftree_tree *tree, size_t start, ftree_error *error) {
    uint64_t since = tree_new_mark(tree);
    for (size_t i = start; i < tree->undo_log.count; i++) {
        tree_yield(tree);
        node_id id = tree->undo_log.items[i].id;
        /* A leaf cannot be on a loop, so adding to the tip of a long chain needs no walk. */
        if (node_at(tree, id)->first_child == NO_NODE ||
            link_of(tree, id)->parent == tree->undo_log.items[i].link.parent ||
            (id = tree_find_loop(tree, id, since)) == NO_NODE)
            continue;
        const char *name = name_of(tree, id), *parent = name_of(tree, link_of(tree, id)->parent);
        if (name == parent)
            return error_set(error, FTREE_CYCLE, name, "'%s' cannot be its own parent", name);
        return error_set(error, FTREE_CYCLE, name,
                         "'%s' cannot be a child of '%s', which would be its own descendant", name,
                         parent);
    }
    return FTREE_OK;
}

static bool changes_joints(ftree_tree *tree) {
    for (size_t i = 0; i < tree->undo_log.count; i++) {
        tree_yield(tree);
        const undo_entry *entry = &tree->undo_log.items[i];
        if (entry->link.kind == FTREE_JOINT || link_of(tree, entry->id)->kind == FTREE_JOINT)
            return true;
    }
    return false;
}

static ftree_status check_joint_name(const ftree_tree *tree, node_id id, ftree_error *error) {
    if (link_of(tree, id)->kind != FTREE_JOINT)
        return FTREE_OK;
    const char *joint = joint_of(tree, id)->definition.name;
    node_id holder = tree_find_joint(tree, joint, id);
    if (holder == NO_NODE)
        return FTREE_OK;
    return error_set(error, FTREE_CONFLICT, name_of(tree, id),
                     "'%s' cannot have the joint '%s', which belongs to '%s'; give it another name",
                     name_of(tree, id), joint, name_of(tree, holder));
}

/* Explains why mimics_link could not place this joint. */
static ftree_status explain_mimic(const ftree_tree *tree, size_t start, node_id id,
                                  ftree_error *error) {
    const tree_joint *joint = joint_of(tree, id);
    const char *name = joint->definition.name, *leader = joint->definition.mimic;
    if (joint->leader != NO_NODE)
        return error_set(error, FTREE_CYCLE, name_of(tree, id),
                         "the joint '%s' mimics '%s', which leads to a loop of mimics", name,
                         leader);
    for (size_t i = start; i < tree->undo_log.count; i++) {
        const undo_entry *old = &tree->undo_log.items[i];
        if (old->link.kind == FTREE_JOINT &&
            strcmp(old->link.motion->joint->definition.name, leader) == 0)
            return error_set(
                error, FTREE_CONFLICT, name_of(tree, old->id),
                "the joint '%s' of '%s' cannot be removed while the joint '%s' mimics it", leader,
                name_of(tree, old->id), name);
    }
    ftree_error cause;
    tree_unknown_joint(tree, leader, &cause);
    return error_set(error, FTREE_UNKNOWN_JOINT, leader, "the joint '%s' mimics another, but %s",
                     name, cause.message);
}

ftree_status transaction_check_rules(ftree_tree *tree, size_t start, ftree_error *error) {
    bool made_frames = false;
    for (size_t i = start; i < tree->undo_log.count; i++) {
        tree_yield(tree);
        made_frames |= tree->undo_log.items[i].link.kind == KIND_TOMBSTONE;
        if (check_joint_name(tree, tree->undo_log.items[i].id, error) != FTREE_OK)
            return FTREE_CONFLICT;
    }
    if (made_frames && tree->frame_count > tree->options.max_frames)
        return error_set(error, FTREE_LIMIT, NULL,
                         "that would make %zu frames; the limit is %zu; remove some, or raise the "
                         "limit (--max-frames in frametreed)",
                         tree->frame_count, tree->options.max_frames);
    node_id unresolved = tree->mimics_are_stale ? mimics_link(tree) : NO_NODE;
    return unresolved == NO_NODE ? guard_check_mimics(tree, start, error)
                                 : explain_mimic(tree, start, unresolved, error);
}

/* ---- Committing and rolling back ---- */

static void roll_back_to(ftree_tree *tree, size_t start) {
    for (size_t i = tree->undo_log.count; i-- > start;)
        tree_swap_link(tree, tree->undo_log.items[i].id, &tree->undo_log.items[i].link);
    if (tree->mimics_are_stale)
        mimics_link(tree);
}

/* Frees the links that are not in the tree. */
static void release_entries(ftree_tree *tree, size_t start) {
    while (tree->undo_log.count > start) {
        tree_yield(tree);
        undo_entry *entry = &tree->undo_log.items[--tree->undo_log.count];
        node_at(tree, entry->id)->held = false;
        if (entry->owns_motion)
            motion_destroy(entry->link.motion);
    }
    yield_end_write(tree);
    if (start == 0 && tree->undo_log.capacity > MAX_RETAINED_ENTRIES) {
        free(tree->undo_log.items);
        memset(&tree->undo_log, 0, sizeof tree->undo_log);
    }
}

static void commit(ftree_tree *tree) {
    for (size_t i = 0; i < tree->undo_log.count; i++) {
        const undo_entry *entry = &tree->undo_log.items[i];
        tree_yield(tree);
        tree_notify(tree, entry->id, CHANGE_LINK | CHANGE_ROUTE,
                    entry->owns_motion ? TIME_MIN : TIME_MAX);
    }
    if (changes_joints(tree))
        mimics_notify(tree);
    release_entries(tree, 0);
}

void transaction_roll_back(ftree_tree *tree, size_t start) {
    if (tree->undo_log.count == start)
        return;
    roll_back_to(tree, start);
    release_entries(tree, start);
}

ftree_status transaction_finish(ftree_tree *tree, size_t start, ftree_status status,
                                ftree_error *error) {
    ASSERT(start <= tree->undo_log.count);
    ASSERT(tree->batch != BATCH_NONE || start == 0);
    if (status != FTREE_OK)
        transaction_roll_back(tree, start);
    if (tree->batch == BATCH_NONE) {
        if (tree->undo_log.count > 0)
            commit(tree);
        tree_collect_tombstones(tree);
    }
    return status == FTREE_OK ? error_none(error) : status;
}

/* ---- Batches ---- */

void batch_open(ftree_tree *tree) {
    ASSERT(tree->batch == BATCH_NONE && tree->undo_log.count == 0);
    tree->batch = BATCH_OPEN;
}

void batch_hold(ftree_tree *tree) {
    ASSERT(tree->batch == BATCH_OPEN);
    roll_back_to(tree, 0);
    for (size_t i = 0; i < tree->undo_log.count; i++) {
        tree_yield(tree);
        node_at(tree, tree->undo_log.items[i].id)->held = true;
    }
    tree->batch = BATCH_HELD;
}

void batch_release(ftree_tree *tree) {
    ASSERT(tree->batch == BATCH_HELD);
    for (size_t i = 0; i < tree->undo_log.count; i++)
        tree_swap_link(tree, tree->undo_log.items[i].id, &tree->undo_log.items[i].link);
    if (tree->mimics_are_stale)
        mimics_link(tree);
    tree->batch = BATCH_NONE;
    transaction_finish(tree, 0, FTREE_OK, NULL);
}

void batch_drop(ftree_tree *tree) {
    ASSERT(tree->batch == BATCH_HELD);
    release_entries(tree, 0);
    tree->batch = BATCH_NONE;
    tree_collect_tombstones(tree);
}
