/* The fast path of `set_joints`: the next position of joints that are already streaming. */
#ifndef CORE_TREE_WRITE_SET_JOINTS_FAST_H
#define CORE_TREE_WRITE_SET_JOINTS_FAST_H

#include "core/tree/storage/shared_ring.h"
#include "core/tree/write/staging.h"

/* The joints of one call. The fast path adds their mimics to it. */
typedef struct joint_batch {
    size_t count;
    node_id ids[MAX_SHARING];
    double positions[MAX_SHARING];
} joint_batch;

/* Call it after staging_begin. It adds all the positions and returns true, or adds none. */
bool set_joints_fast(ftree_tree *tree, joint_batch *batch, const ftree_write_options *options,
                     const tree_writer *writer);

/* The same, by name. */
bool set_joints_fast_by_name(ftree_tree *tree, const ftree_position *positions, size_t count,
                             const ftree_write_options *options, const tree_writer *writer);

#endif
