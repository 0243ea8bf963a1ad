/* `set`, for the edits that are built on it. */
#ifndef CORE_TREE_WRITE_SET_H
#define CORE_TREE_WRITE_SET_H

#include "core/tree/storage/nodes.h"

/* Works like ftree_tree_set, and reports the change under the name `method`. */
ftree_status tree_set(ftree_tree *tree, const ftree_frame *frames, size_t count,
                      const ftree_set_options *options, const char *method, ftree_error *error);

/* Gives the new link a copy of the present one's samples, if they still mean the same. Returns
 * false if memory has run out, and the link then has no motion. */
bool set_carry_samples(const tree_link *present, tree_link *link);

#endif
