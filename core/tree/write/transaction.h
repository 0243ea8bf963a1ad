/* What makes writes atomic. A write changes links at once, the journal keeping those that they
 * replace; then its end state is judged, and it is kept or undone.
 *
 * The daemon must have a write on disk before anyone sees it, so it makes its durable writes in a
 * batch: each is judged on top of those before it, then all are held back while they are saved,
 * and at last released or dropped. While a batch is held the tree answers as it did before, and
 * takes samples that do not bear on the batch; any other write returns FTREE_PENDING. */
#ifndef CORE_TREE_WRITE_TRANSACTION_H
#define CORE_TREE_WRITE_TRANSACTION_H

#include "core/tree/storage/nodes.h"

/* Gives the node a new link, and owns that link's motion from now on, whatever it returns. */
ftree_status transaction_put(ftree_tree *tree, node_id id, tree_link link, ftree_error *error);
/* Makes a tombstone a root, and leaves a frame alone. */
ftree_status transaction_make_frame(ftree_tree *tree, node_id id, ftree_error *error);

/* These judge the entries from `start` on, which is the journal's count before the write. */
ftree_status transaction_check_loops(ftree_tree *tree, size_t start, ftree_error *error);
/* The number of frames, the joints' names and the mimics. */
ftree_status transaction_check_rules(ftree_tree *tree, size_t start, ftree_error *error);

/* Ends every write: keeps it if `status` is FTREE_OK, and else undoes it. Returns `status`. */
ftree_status transaction_finish(ftree_tree *tree, size_t start, ftree_status status,
                                ftree_error *error);

/* An open batch takes only `set`, `reparent` and `remove`. Its journal lists what they changed. */
void batch_open(ftree_tree *tree);
void batch_hold(ftree_tree *tree);
void batch_release(ftree_tree *tree);
void batch_drop(ftree_tree *tree);

#endif
