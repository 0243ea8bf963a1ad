/* Lets the daemon answer lookups in the middle of a large write.
 *
 * A write marks each node before it changes the node's link or samples, and calls tree_yield in its
 * loops. A lookup that reads no marked node gets the answer that it would have got before the
 * write, so it cannot see half of one. The marks last until the write has been committed or rolled
 * back, or until its batch has. */
#ifndef CORE_TREE_STORAGE_YIELD_H
#define CORE_TREE_STORAGE_YIELD_H

#include "core/tree/storage/nodes.h"

/* Returns true if the callback may look up this frame: it exists, and the write has not touched the
 * links from it to its root. It also declines a frame that lies very deep. `timed` is false if the
 * lookup reads only the latest state. */
bool yield_can_read(const ftree_tree *tree, const char *frame, bool timed);

#endif
