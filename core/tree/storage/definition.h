/* Between a frame as users describe it and its link in the tree. */
#ifndef CORE_TREE_STORAGE_DEFINITION_H
#define CORE_TREE_STORAGE_DEFINITION_H

#include "core/tree/storage/nodes.h"

/* Checks the frame, interns its name and its parent's, and makes its link, whose motion is then
 * the caller's. */
ftree_status definition_to_link(ftree_tree *tree, const ftree_frame *frame, node_id *id,
                                tree_link *link, ftree_error *error);

/* True if `wanted` defines what `present` is already. */
bool definition_is_unchanged(const tree_link *present, const tree_link *wanted);

/* The frame as it is stored: its `rest` holds only under its motion's `rest_parent`. The strings
 * are the tree's. */
ftree_frame definition_of(const ftree_tree *tree, node_id id);

/* Makes a frame from a copy that was taken of a sound tree, without journal or judgement. Its
 * samples stay if `keep_samples` and they are of the right kind. `rest_parent` may be NULL for the
 * frame's parent. */
ftree_status definition_restore(ftree_tree *tree, const ftree_frame *frame, const char *rest_parent,
                                bool keep_samples, node_id *id, ftree_error *error);
/* Checks that restored frames form a sound tree, and links its mimics. */
ftree_status definitions_verify(ftree_tree *tree, ftree_error *error);

#endif
