/* The tree's part of `undo`. The daemon finds the change in its log, and checks for conflicts. */
#ifndef CORE_TREE_WRITE_UNDO_H
#define CORE_TREE_WRITE_UNDO_H

#include "core/tree/storage/nodes.h"

/* Gives each frame of the change the definition that it had before, and removes those that had
 * none. Samples are kept where they still apply. The frames must not have changed since. */
ftree_status tree_undo(ftree_tree *tree, const ftree_change *change,
                       const ftree_edit_options *options, ftree_error *error);

#endif
