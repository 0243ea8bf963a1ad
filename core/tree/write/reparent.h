/* `reparent`. */
#ifndef CORE_TREE_WRITE_REPARENT_H
#define CORE_TREE_WRITE_REPARENT_H

#include "core/tree/storage/nodes.h"

/* Works like the public function, but finds the pose by `lookup` and takes its `time` literally. */
ftree_status tree_reparent(ftree_tree *tree, const char *frame, const char *parent,
                           const ftree_write_options *options, const ftree_lookup_options *lookup,
                           ftree_error *error);

#endif
