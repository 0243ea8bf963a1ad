/* Removes frames inside a transaction, for `remove` and for the option `replace` of `set`. */
#ifndef CORE_TREE_WRITE_REMOVE_H
#define CORE_TREE_WRITE_REMOVE_H

#include "core/tree/storage/nodes.h"

typedef ARRAY(node_id) id_list;

/* Removes `top` and its descendants, except those whose mark is `kept`, and lists them in
 * `removed`. It changes the marks. */
ftree_status remove_subtree(ftree_tree *tree, node_id top, uint64_t kept, id_list *removed,
                            ftree_error *error);

#endif
