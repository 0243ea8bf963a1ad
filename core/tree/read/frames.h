/* `frames`, one frame at a time. */
#ifndef CORE_TREE_READ_FRAMES_H
#define CORE_TREE_READ_FRAMES_H

#include "core/tree/storage/nodes.h"

void frames_describe(const ftree_tree *tree, node_id id, ftree_frame_fn *on_frame, void *context);

#endif
