/* Frames that expire, which `publish` makes when it has a `ttl`. A dynamic one vanishes that long
 * after its last sample, unless `reparent` holds it. A root, which the call invented as a parent,
 * vanishes when it has no children.
 *
 * Such frames are never saved, so a frame that stays must not have one as its parent. */
#ifndef CORE_TREE_WRITE_EXPIRY_H
#define CORE_TREE_WRITE_EXPIRY_H

#include "core/tree/storage/nodes.h"

/* Makes the frame expire. Its link must be one that this write has put. */
ftree_status expiry_start(ftree_tree *tree, node_id id, ftree_time ttl, ftree_error *error);
/* Gives a frame that expires a new `ttl`. */
void expiry_renew(ftree_tree *tree, node_id id, ftree_time ttl);
/* Makes the frame stay. Its link must be one that this write has put. */
void expiry_cancel(ftree_tree *tree, node_id id);
/* Checks the parents of the frames that the write has changed. If a frame that stays is under a
 * root that expires, the root stays too. Under any other frame that expires, it is FTREE_CONFLICT.
 */
ftree_status expiry_check_parents(ftree_tree *tree, size_t start, ftree_error *error);

#endif
