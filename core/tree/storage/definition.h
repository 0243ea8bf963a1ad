/* Converts between a frame's definition, as users write it, and its link in the tree. */
#ifndef CORE_TREE_STORAGE_DEFINITION_H
#define CORE_TREE_STORAGE_DEFINITION_H

#include "core/tree/storage/nodes.h"

/* Validates the frame, interns its name and its parent's, and makes its link. The caller owns the
 * link's motion. */
ftree_status definition_to_link(ftree_tree *tree, const ftree_frame *frame, node_id *id,
                                tree_link *link, ftree_error *error);

/* True if both links have the same definition. */
bool definition_is_unchanged(const tree_link *present, const tree_link *wanted);

/* True if the links are equal in all but their samples and their locks. */
bool definitions_equal(const tree_link *a, const tree_link *b);

/* Like definition_of, for a link that the node has or had. */
ftree_frame definition_of_link(const ftree_tree *tree, node_id id, const tree_link *link);
/* Returns the stored definition, whose strings belong to the tree. Its `rest` applies only under
 * the motion's `rest_parent`. */
ftree_frame definition_of(const ftree_tree *tree, node_id id);

/* Restores a frame that was copied from a valid tree, outside any transaction and without checking
 * the tree's shape. With `keep_samples`, a frame of the same kind keeps its samples. A NULL
 * `rest_parent` means the frame's parent. */
ftree_status definition_restore(ftree_tree *tree, const ftree_frame *frame, const char *rest_parent,
                                bool keep_samples, node_id *id, ftree_error *error);
/* Checks that the restored frames form a valid tree, and links its mimics. */
ftree_status definitions_verify(ftree_tree *tree, ftree_error *error);

#endif
