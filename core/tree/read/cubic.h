/* Cubic Hermite interpolation between the samples of one frame. */
#ifndef CORE_TREE_READ_CUBIC_H
#define CORE_TREE_READ_CUBIC_H

#include "core/tree/storage/nodes.h"

/* Interpolates between the samples at `position` and the next, which have the same parent and
 * mirror the same axes. */
history_sample cubic_interpolate(const ftree_tree *tree, const tree_motion *motion,
                                 uint32_t position, double fraction);

#endif
