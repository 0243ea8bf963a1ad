/* Removes frames inside a transaction. */
#ifndef CORE_TREE_WRITE_REMOVE_H
#define CORE_TREE_WRITE_REMOVE_H

#include "core/tree/storage/nodes.h"

/* Removes the tops and their descendants, except those whose mark is `kept`, and lists them in
 * `removed`. It changes the marks. */
ftree_status remove_subtrees(ftree_tree *tree, const id_list *tops, uint64_t kept, id_list *removed,
                             ftree_error *error);
/* Removes the frames, which may repeat, and lists them in `removed`. A child that is not among them
 * is removed too if `recursive` is set, and is otherwise FTREE_CONFLICT. It changes the marks. */
ftree_status remove_frames(ftree_tree *tree, const id_list *frames, bool recursive,
                           id_list *removed, ftree_error *error);

#endif
