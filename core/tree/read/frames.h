/* `frames`, one frame at a time. */
#ifndef CORE_TREE_READ_FRAMES_H
#define CORE_TREE_READ_FRAMES_H

#include "core/tree/read/clocks.h"

/* The frames of one listing share `clocks`. */
void frames_describe(const ftree_tree *tree, node_id id, clock_survey *clocks,
                     ftree_frame_fn *on_frame, void *context);

#endif
