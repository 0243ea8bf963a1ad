/* 4x4 homogeneous matrices, projective ones included. */
#ifndef FRAMETREE_MATH_MAT4_H
#define FRAMETREE_MATH_MAT4_H

#include <frametree/math/affine.h>
#include <frametree/math/vec4.h>

FTREE_BEGIN_DECLS

typedef struct ftree_mat4 {
    double m[4][4];
} ftree_mat4;

/* How 16 numbers lie in memory. The translation is at 3, 7, 11 or at 12, 13, 14. */
typedef enum ftree_layout {
    FTREE_ROW_MAJOR,
    FTREE_COLUMN_MAJOR
} ftree_layout;

FTREE_API ftree_mat4 ftree_mat4_identity(void);
FTREE_API ftree_mat4 ftree_mat4_mul(ftree_mat4 a, ftree_mat4 b);
FTREE_API ftree_vec4 ftree_mat4_apply(ftree_mat4 a, ftree_vec4 v);
FTREE_API ftree_mat4 ftree_mat4_transpose(ftree_mat4 a);
FTREE_API double ftree_mat4_determinant(ftree_mat4 a);

/* Fails as ftree_mat3_inverse does. */
FTREE_API bool ftree_mat4_inverse(ftree_mat4 a, ftree_mat4 *out);

FTREE_API ftree_mat4 ftree_mat4_from_affine(ftree_affine a);

/* False unless the last row is exactly 0 0 0 1. */
FTREE_API bool ftree_mat4_to_affine(ftree_mat4 a, ftree_affine *out);

FTREE_API ftree_vec3 ftree_mat4_translation(ftree_mat4 a);
FTREE_API ftree_mat4 ftree_mat4_with_translation(ftree_mat4 a, ftree_vec3 translation);

/* Read or replace one part as ftree_affine_to_trs finds it. False if `a` is projective or has shear
 * beyond `tolerance`. */
FTREE_API bool ftree_mat4_rotation(ftree_mat4 a, double tolerance, ftree_quat *out);
FTREE_API bool ftree_mat4_scale(ftree_mat4 a, double tolerance, ftree_vec3 *out);
FTREE_API bool ftree_mat4_with_rotation(ftree_mat4 a, ftree_quat rotation, double tolerance,
                                        ftree_mat4 *out);
FTREE_API bool ftree_mat4_with_scale(ftree_mat4 a, ftree_vec3 scale, double tolerance,
                                     ftree_mat4 *out);

FTREE_API ftree_mat4 ftree_mat4_from_f64(const double values[16], ftree_layout layout);
FTREE_API ftree_mat4 ftree_mat4_from_f32(const float values[16], ftree_layout layout);
FTREE_API void ftree_mat4_to_f64(ftree_mat4 a, ftree_layout layout, double out[16]);
FTREE_API void ftree_mat4_to_f32(ftree_mat4 a, ftree_layout layout, float out[16]);

FTREE_END_DECLS

#endif
