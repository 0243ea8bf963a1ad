/* Cubic Hermite interpolation between the samples of one frame. */
#ifndef CORE_TREE_READ_CUBIC_H
#define CORE_TREE_READ_CUBIC_H

#include "core/tree/storage/motion.h"

/* Interpolates between the samples at `position` and the next, which have the same parent. */
history_sample cubic_interpolate(const tree_motion *motion, uint32_t position, double fraction);

#endif
