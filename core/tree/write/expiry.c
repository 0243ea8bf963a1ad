#include "core/tree/write/expiry.h"

#include "core/base/error.h"
#include "core/base/instant.h"
#include "core/tree/write/remove.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

enum {
    /* A sweep visits every frame that expires. A pause of this many nanoseconds for each of them
     * keeps the sweeps to a small share of the time. */
    PAUSE_PER_FRAME = 500,
    MIN_PAUSE = 1000000
};

static void sweep_by(tree_expiry *expiry, ftree_time instant) {
    expiry->due = instant < expiry->due ? instant : expiry->due;
}

ftree_status expiry_start(ftree_tree *tree, node_id id, ftree_time ttl, ftree_error *error) {
    if (!array_push(&tree->expiry.frames, id))
        return error_no_memory(error);
    link_of(tree, id)->expires = true;
    link_of(tree, id)->ttl = ttl;
    sweep_by(&tree->expiry, TIME_MIN);
    return FTREE_OK;
}

void expiry_renew(ftree_tree *tree, node_id id, ftree_time ttl) {
    if (ttl < link_of(tree, id)->ttl)
        sweep_by(&tree->expiry, TIME_MIN);
    link_of(tree, id)->ttl = ttl;
}

void expiry_cancel(ftree_tree *tree, node_id id) {
    tree_link *link = link_of(tree, id);
    if (link->expires)
        link->revision = tree->revision + 1;
    link->expires = false;
}

static ftree_status keep_parent(ftree_tree *tree, node_id id, ftree_error *error) {
    node_id parent = link_of(tree, id)->parent;
    if (link_of(tree, parent)->kind != FTREE_ROOT)
        return error_set(error, FTREE_CONFLICT, name_of(tree, id),
                         "'%s' cannot be a child of '%s', which expires; publish it with a 'ttl' "
                         "too, or make '%s' permanent with 'set'",
                         name_of(tree, id), name_of(tree, parent), name_of(tree, parent));
    ftree_status status = transaction_put_implied(tree, parent, link_empty(FTREE_ROOT), error);
    if (status == FTREE_OK)
        expiry_cancel(tree, parent);
    return status;
}

ftree_status expiry_check_parents(ftree_tree *tree, size_t start, ftree_error *error) {
    ftree_status status = FTREE_OK;
    for (size_t i = start; i < tree->undo_log.count && status == FTREE_OK; i++) {
        tree_yield(tree);
        node_id id = tree->undo_log.items[i].id;
        const tree_link *link = link_of(tree, id);
        /* `reparent` may no longer hold a frame, or a root may have lost its last child. */
        if (tree->undo_log.items[i].link.expires)
            sweep_by(&tree->expiry, TIME_MIN);
        if (!link->expires && link->parent != NO_NODE && link_of(tree, link->parent)->expires)
            status = keep_parent(tree, id, error);
    }
    return status;
}

/* ---- Sweeping ---- */

static ftree_time deadline_of(const tree_node *node) {
    const tree_link *link = &node->link;
    if (link->kind == FTREE_ROOT)
        return node->first_child == NO_NODE ? TIME_MIN : TIME_MAX;
    if (link->rest == FTREE_REST_STATIC || link->motion->arrival > TIME_MAX - link->ttl)
        return TIME_MAX;
    return link->motion->arrival + link->ttl;
}

/* Lists the frames that are due, drops stale entries, and finds the next deadline. */
static bool list_expired(ftree_tree *tree, ftree_time now, id_list *expired) {
    tree_expiry *expiry = &tree->expiry;
    uint64_t seen = tree_new_mark(tree);
    size_t kept = 0;
    bool complete = true;
    expiry->due = TIME_MAX;
    for (size_t i = 0; i < expiry->frames.count; i++) {
        node_id id = expiry->frames.items[i];
        tree_node *node = node_at(tree, id);
        if (!node->link.expires || node->mark == seen)
            continue;
        node->mark = seen;
        expiry->frames.items[kept++] = id;
        ftree_time deadline = deadline_of(node);
        sweep_by(expiry, deadline);
        if (deadline <= now)
            complete &= array_push(expired, id);
    }
    expiry->frames.count = kept;
    return complete;
}

/* A frame that was due leaves `due` in the past, so another sweep follows. That one removes the
 * roots that have lost their children, or tries again if memory ran out. */
static void sweep(ftree_tree *tree, ftree_time now) {
    id_list expired = {0}, removed = {0};
    if (list_expired(tree, now, &expired) && expired.count > 0)
        transaction_finish(tree, 0, remove_frames(tree, &expired, true, &removed, NULL), NULL);
    free(expired.items);
    free(removed.items);
    tree->expiry.not_before =
        now + MIN_PAUSE + PAUSE_PER_FRAME * (ftree_time)tree->expiry.frames.count;
}

ftree_time ftree_tree_expire(ftree_tree *tree) {
    const tree_expiry *expiry = &tree->expiry;
    if (expiry->frames.count == 0 || expiry->due == TIME_MAX)
        return TIME_MAX;
    ftree_time now = tree_now(tree);
    if (tree->batch == BATCH_NONE && now >= expiry->due && now >= expiry->not_before)
        sweep(tree, now);
    return expiry->due > expiry->not_before ? expiry->due : expiry->not_before;
}
