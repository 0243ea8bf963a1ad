/* Makes writes atomic. A write replaces links at once, and the undo log keeps the old ones. The
 * final state is then validated, and committed or rolled back.
 *
 * The daemon must have a write on disk before anyone sees it, so it groups durable writes in a
 * batch. Each is validated on top of those before it. The batch is then held while it is saved, and
 * finally released or dropped. While a batch is held, the tree answers as it did before the batch.
 * It accepts samples for frames that the batch does not change, and any other write returns
 * FTREE_PENDING. */
#ifndef CORE_TREE_WRITE_TRANSACTION_H
#define CORE_TREE_WRITE_TRANSACTION_H

#include "core/tree/storage/nodes.h"

/* Gives the node a new link. It takes over the link's motion, even when it fails. A frame
 * keeps its lock, its expiry and its revision; change those in the tree afterwards. */
ftree_status transaction_put(ftree_tree *tree, node_id id, tree_link link, ftree_error *error);
/* The same without asking the guard, for a change that only follows from a write to another frame:
 * a parent comes to exist or stops expiring, or past samples lose a parent that was removed. */
ftree_status transaction_put_implied(ftree_tree *tree, node_id id, tree_link link,
                                     ftree_error *error);
/* Turns a tombstone into a root, to be a parent. It does nothing to a frame. */
ftree_status transaction_make_frame(ftree_tree *tree, node_id id, ftree_error *error);

/* These validate the entries from `start` on, which is the undo log's length before the write. */
ftree_status transaction_check_loops(ftree_tree *tree, size_t start, ftree_error *error);
/* Checks the number of frames, the joints' names and the mimics. */
ftree_status transaction_check_rules(ftree_tree *tree, size_t start, ftree_error *error);

/* Takes back the entries from `start` on. */
void transaction_roll_back(ftree_tree *tree, size_t start);
/* Ends a write: commits it if `status` is FTREE_OK, and otherwise rolls it back. Returns
 * `status`. */
ftree_status transaction_finish(ftree_tree *tree, size_t start, ftree_status status,
                                ftree_error *error);

/* An open batch takes only the writes of edit.h. The undo log lists their changes. */
void batch_open(ftree_tree *tree);
void batch_hold(ftree_tree *tree);
void batch_release(ftree_tree *tree);
void batch_drop(ftree_tree *tree);

#endif
