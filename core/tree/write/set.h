/* `set`, for the edits that are built on it. */
#ifndef CORE_TREE_WRITE_SET_H
#define CORE_TREE_WRITE_SET_H

#include "core/tree/storage/nodes.h"

/* Works like ftree_tree_set, and reports the change under the name `method`. */
ftree_status tree_set(ftree_tree *tree, const ftree_frame *frames, size_t count,
                      const ftree_set_options *options, const char *method, ftree_error *error);

/* Gives the frame's new link a copy of its present samples, if they still mean the same. On failure
 * the link has no motion. */
ftree_status set_carry_samples(const ftree_tree *tree, node_id id, tree_link *link,
                               ftree_error *error);

#endif
