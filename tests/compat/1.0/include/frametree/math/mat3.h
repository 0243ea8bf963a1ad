/* 3x3 matrices. */
#ifndef FRAMETREE_MATH_MAT3_H
#define FRAMETREE_MATH_MAT3_H

#include <frametree/math/quat.h>

FTREE_BEGIN_DECLS

typedef struct ftree_mat3 {
    double m[3][3];
} ftree_mat3;

FTREE_API ftree_mat3 ftree_mat3_identity(void);
FTREE_API ftree_mat3 ftree_mat3_from_columns(ftree_vec3 x, ftree_vec3 y, ftree_vec3 z);
FTREE_API ftree_mat3 ftree_mat3_mul(ftree_mat3 a, ftree_mat3 b);
FTREE_API ftree_mat3 ftree_mat3_transpose(ftree_mat3 a);
FTREE_API double ftree_mat3_determinant(ftree_mat3 a);

/* False if `a` or its inverse is not finite, or `a` is singular, or would be if its elements
 * changed by about 1e-12 of their own sizes. The units of its rows and columns do not matter. */
FTREE_API bool ftree_mat3_inverse(ftree_mat3 a, ftree_mat3 *out);

/* Whether transpose(a) * a is the identity to within `tolerance` in each element. A mirror is
 * orthogonal too; a rotation also has a positive determinant. */
FTREE_API bool ftree_mat3_is_orthogonal(ftree_mat3 a, double tolerance);

/* a * v, and transpose(a) * v, which undoes a rotation. */
FTREE_API ftree_vec3 ftree_mat3_apply(ftree_mat3 a, ftree_vec3 v);
FTREE_API ftree_vec3 ftree_mat3_apply_transpose(ftree_mat3 a, ftree_vec3 v);

FTREE_API ftree_mat3 ftree_mat3_from_quat(ftree_quat q);

/* Fails as ftree_quat_from_axis_angle does. */
FTREE_API bool ftree_mat3_from_axis_angle(ftree_vec3 axis, double angle, ftree_mat3 *out);

/* The rotation nearest to `a`, with w >= 0. False if `a` is a mirror, or is not orthogonal to
 * within `tolerance`. */
FTREE_API bool ftree_mat3_to_quat(ftree_mat3 a, double tolerance, ftree_quat *out);

FTREE_END_DECLS

#endif
