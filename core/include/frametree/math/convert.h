/* Data in other conventions. docs/reference/conventions.md works through each. */
#ifndef FRAMETREE_MATH_CONVERT_H
#define FRAMETREE_MATH_CONVERT_H

#include <frametree/math/mat4.h>

FTREE_BEGIN_DECLS

/* Quaternions stored w first. */
FTREE_API ftree_quat ftree_quat_from_wxyz(const double wxyz[4]);
FTREE_API void ftree_quat_to_wxyz(ftree_quat q, double out[4]);

/* Matrices written for row vectors, v * M, with the translation in the last row. */
FTREE_API ftree_mat4 ftree_mat4_from_row_vector(ftree_mat4 a);
FTREE_API ftree_mat4 ftree_mat4_to_row_vector(ftree_mat4 a);

/* Between left-handed and right-handed axes, either way, by reversing `axis` in both the frame and
 * its parent. */
FTREE_API ftree_vec3 ftree_vec3_flip_handedness(ftree_vec3 v, ftree_axis axis);
FTREE_API ftree_pose ftree_pose_flip_handedness(ftree_pose p, ftree_axis axis);
FTREE_API ftree_affine ftree_affine_flip_handedness(ftree_affine a, ftree_axis axis);

/* The pose of a right-handed y-up frame in a z-up frame with the same x: (x, y, z) becomes (x, -z,
 * y). Compose it above the root of y-up data. */
FTREE_API ftree_pose ftree_pose_z_up_from_y_up(void);

FTREE_END_DECLS

#endif
