/* The fast path of `trajectory`, which evaluates one path at an instant in each lane of a
 * vector. */
#ifndef CORE_TREE_READ_TRAJECTORY_FAST_H
#define CORE_TREE_READ_TRAJECTORY_FAST_H

#include "core/tree/read/path_fast.h"

/* Fills in one pose for each lane, or returns false to decline. */
bool trajectory_fast(const fast_path *path, const ftree_time instants[FTREE_CHAIN_LANES],
                     ftree_pose poses[FTREE_CHAIN_LANES]);

#endif
