/* An edit is a write that changes definitions on purpose: `set`, `update`, `reparent`, `attach`,
 * `remove`, `lock`, `unlock` and `undo`. They all end here, so that none can get around a lock or
 * the daemon's log. */
#ifndef CORE_TREE_WRITE_EDIT_H
#define CORE_TREE_WRITE_EDIT_H

#include "core/tree/storage/nodes.h"

/* A frame whose definition or lock an edit has changed. Its new link is in the tree. */
typedef struct edit_entry {
    node_id id;
    const tree_link *before;
    bool redefined; /* false if only its lock has changed */
} edit_entry;

/* The daemon's final check of an edit that is otherwise valid. It refuses the edit, or logs it. */
typedef struct edit_reviewer {
    ftree_status (*review)(struct edit_reviewer *self, const edit_entry *entries, size_t count,
                           ftree_error *error);
} edit_reviewer;

/* Checks the edit that began at `start` in the undo log, and reports it. After FTREE_OK the edit
 * must not fail. `options` may be NULL. */
ftree_status edit_review(ftree_tree *tree, size_t start, const char *method,
                         const ftree_edit_options *options, ftree_error *error);
/* Works like transaction_finish, but rolls a dry run back. */
ftree_status edit_close(ftree_tree *tree, size_t start, ftree_status status,
                        const ftree_edit_options *options, ftree_error *error);
/* Calls edit_review if `status` is FTREE_OK, and then edit_close. */
ftree_status edit_finish(ftree_tree *tree, size_t start, ftree_status status, const char *method,
                         const ftree_edit_options *options, ftree_error *error);

/* True if the link is that of a frame that does not expire. */
static inline bool link_is_durable(const tree_link *link) {
    return link->kind != KIND_TOMBSTONE && !link->expires;
}

/* Fills in `frame` as a change shows it, and returns it. Returns NULL unless the link is durable.
 */
const ftree_frame *edit_describe(const ftree_tree *tree, node_id id, const tree_link *link,
                                 ftree_frame *frame);
/* Returns FTREE_LOCKED. */
ftree_status edit_refuse_locked(const ftree_tree *tree, node_id id, ftree_error *error);
/* The frame's new link has just been given a copy of its motion, or NULL if memory has run out. If
 * the copy takes the histories past their limit, this frees it and returns FTREE_LIMIT. */
ftree_status edit_accept_copy(const ftree_tree *tree, node_id id, tree_link *link,
                              ftree_error *error);

#endif
