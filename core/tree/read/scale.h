/* Interpolation between samples whose scales mirror different axes. Blending such scales would pass
 * through zero, and collapse the frame. */
#ifndef CORE_TREE_READ_SCALE_H
#define CORE_TREE_READ_SCALE_H

#include <frametree/math.h>

/* Counts the axes on which the scales have opposite signs. */
int scale_count_flips(ftree_vec3 a, ftree_vec3 b);

/* Two flips are half a turn, and are interpolated as one. No motion joins a frame to its mirror
 * image, so with one flip or three the earlier sample holds. */
ftree_trs scale_interpolate(ftree_trs from, ftree_trs to, double fraction);

/* Keeps a cubic's overshoot from going below half of the smaller of the two samples' scales. */
ftree_vec3 scale_limit_overshoot(ftree_vec3 scale, ftree_vec3 from, ftree_vec3 to);

#endif
