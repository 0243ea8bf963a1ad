/* Removes frames inside a transaction. */
#ifndef CORE_TREE_WRITE_REMOVE_H
#define CORE_TREE_WRITE_REMOVE_H

#include "core/tree/storage/nodes.h"

/* Removes `top` and its descendants, except those whose mark is `kept`, and lists them in
 * `removed`. It changes the marks. */
ftree_status remove_subtree(ftree_tree *tree, node_id top, uint64_t kept, id_list *removed,
                            ftree_error *error);
/* Removes the frames, which may repeat, and lists them in `removed`. A child that is not among them
 * is removed too if `recursive` is set, and is otherwise FTREE_CONFLICT. It changes the marks. */
ftree_status remove_frames(ftree_tree *tree, const id_list *frames, bool recursive,
                           id_list *removed, ftree_error *error);

#endif
